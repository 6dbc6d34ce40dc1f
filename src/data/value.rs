//! Reads values that are written out whole, in source syntax or in JSON.

use specc_jit::Sketch;
use specc_lang::{Shape, ShapeId, Shapes};
use specc_vm::Value;

use super::flaw::{Flaw, offset};
use super::header::Blanks;
use super::layout::Layout;
use super::literal::{self, Dialect};
use super::spelling::Spellings;
use super::{Emit, json, shape};

pub fn read(text: &str, shapes: &Shapes, id: ShapeId) -> Result<Value, Flaw> {
    Spellings::settle(|spellings| read_with(text, shapes, id, spellings)).map(|(value, _)| value)
}

pub fn read_with(text: &str, shapes: &Shapes, id: ShapeId, spellings: &mut Spellings) -> Result<Value, Flaw> {
    literal::read(text, shapes, id, Dialect::File).or_else(|as_source| {
        let mut reader = json::Reader::new(text, shapes, spellings);
        reader.value(id).map(Value::from).map_err(|as_json| likelier(text, as_source, as_json, reader.is_malformed))
    })
}

/// Of a text that is neither, the flaw in what it was meant to be.
pub fn likelier(text: &str, as_source: Flaw, as_json: Flaw, is_malformed: bool) -> Flaw {
    if as_json.at > as_source.at && (!is_malformed || text.contains('{')) { as_json } else { as_source }
}

/// Whether a line opens as a value with parts does. A bare number or word may mean something else in a cell.
pub fn is_opened_by(line: &str, layout: &Layout) -> bool {
    let line = literal::after_blanks(line).trim_start_matches(literal::PRELUDE);
    let is_constructor = |name: &str, has_fields| {
        line.strip_prefix(name).is_some_and(|rest| literal::opening(rest) == if has_fields { Some('(') } else { None })
    };
    match layout.shape() {
        Shape::Int | Shape::Bool | Shape::Cents => false,
        Shape::Date => is_constructor("date", true),
        _ if line.starts_with(['[', '(', '{']) => true,
        Shape::List(_) => line.starts_with('"') && layout.is_plain() && shape::may_be_text(layout.shapes, layout.id),
        Shape::Option(_) => is_constructor("Some", true) || is_constructor("None", false),
        Shape::Data { variants, .. } => variants
            .iter()
            .any(|it| is_constructor(it.name.trim_start_matches(literal::PRELUDE), !it.fields.is_empty())),
        _ => false,
    }
}

/// Whether the text has an element on each line. A single line in brackets is the whole list.
pub fn is_one_to_a_line(text: &str, layout: &Layout) -> bool {
    let mut lines = text.lines().filter(|line| literal::opening(line).is_some());
    lines.next().is_some_and(|first| {
        is_opened_by(first, layout)
            && (lines.next().is_some() || !matches!(literal::opening(first), Some('[' | '"')))
            && read_with(first, layout.shapes, layout.id, &mut Spellings::patient()).is_ok()
    })
}

pub fn one_to_a_line(text: &str, layout: &Layout, spellings: &mut Spellings, emit: Emit) -> Result<(), Flaw> {
    let mut blanks = Blanks::default();
    for (number, line) in (1..).zip(text.lines()) {
        if line.trim().is_empty() && layout.is_one_column() {
            blanks.skip(|| number);
        } else if literal::opening(line).is_some() {
            let value = read_with(line, layout.shapes, layout.id, spellings);
            emit(Sketch::Value(value.map_err(|flaw| flaw.after(offset(text, line)))?));
            blanks.row();
        }
    }
    spellings.note_any(blanks.note());
    Ok(())
}
