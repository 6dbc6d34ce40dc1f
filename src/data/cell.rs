//! Reads what stands in one cell of a table, or in one string of JSON.

use specc_jit::Sketch;
use specc_lang::{Shape, ShapeId, Shapes, Variant};
use specc_vm::{Data, Tag, Value};

use super::flaw::Flaw;
use super::layout::{Column, is_alike};
use super::rows::{Cell, unguarded};
use super::shape::{NONE, SOME};
use super::spelling::Spelling;
use super::{cents, date, number, value};

/// What exports put in place of a value that is not there.
const NOTHING: [&str; 4] = ["null", "none", "na", "n/a"];

/// Where `quotes_count`, `""` is the empty text and not the lack of one.
pub fn read<'t>(
    cell: Cell<'t>,
    column: &Column,
    quotes_count: bool,
    shapes: &Shapes,
    spelling: Spelling,
) -> Result<Sketch<'t>, Flaw> {
    let (text, none) = (cell.text(), || Sketch::Data(NONE, Vec::new()));
    let content = if column.is_text() {
        if column.is_optional && if quotes_count { cell.0.is_empty() } else { text.is_empty() } {
            return Ok(none());
        }
        Sketch::Text(unguarded(text))
    } else {
        let (word, may_be_none) = (text.trim(), column.may_be_empty);
        if may_be_none && word.is_empty() {
            return Ok(none());
        }
        match parse(word, shapes, column.content, spelling) {
            Err(_) if may_be_none && NOTHING.iter().any(|it| word.eq_ignore_ascii_case(it)) => return Ok(none()),
            parsed => Sketch::Value(parsed?),
        }
    };
    Ok(if column.is_optional { Sketch::Data(SOME, vec![content]) } else { content })
}

/// A value that is no text.
pub fn parse(word: &str, shapes: &Shapes, id: ShapeId, spelling: Spelling) -> Result<Value, Flaw> {
    match &shapes[id] {
        Shape::Int => number::parse(word).ok_or_else(|| match number::has_thousands(word) {
            true => Flaw::about(0, word, "is not a whole number").with_help("write it in plain digits"),
            false => number::explain(0, word),
        }),
        Shape::Cents => cents::read(word, spelling).map(Value::Int),
        Shape::Date => date::read(word, spelling).map(Value::Int),
        _ if word.is_empty() => Err(number::explain(0, word)),
        Shape::Bool => match word.to_ascii_lowercase().as_str() {
            "true" | "yes" | "1" => Ok(true.into()),
            "false" | "no" | "0" => Ok(false.into()),
            _ => Err(Flaw::about(0, word, "is neither true nor false")),
        },
        Shape::Data { variants, .. } if is_enumeration(variants) => constant(word, variants),
        _ => value::read(word, shapes, id).map_err(|flaw| Flaw { at: 0, ..flaw }),
    }
}

pub fn is_enumeration(variants: &[Variant]) -> bool {
    variants.iter().all(|variant| variant.fields.is_empty())
}

/// The constructor without fields that has this name, or else one like it: `in stock` is `InStock`.
pub fn constant(word: &str, variants: &[Variant]) -> Result<Value, Flaw> {
    let constants = (0..).zip(variants).filter(|(_, variant)| variant.fields.is_empty());
    let mut alike = constants.clone().filter(|(_, variant)| is_alike(&variant.name, word));
    let found: Option<(Tag, _)> = constants.clone().find(|(_, variant)| variant.name == word);
    let (tag, _) = found.or_else(|| alike.next().filter(|_| alike.next().is_none())).ok_or_else(|| {
        let names: Vec<_> = constants.map(|(_, variant)| variant.name.as_str()).collect();
        Flaw::about(0, word, &format!("is not one of {}", names.join(", ")))
    })?;
    Ok(Value::Data(Data::new(tag, [])))
}
