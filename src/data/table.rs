//! Reads a list from plain columns.

use std::cell::LazyCell;

use specc_vm::{Data, Notation, Program, Type, Value};

use super::header::{self, Line};
use super::{Emit, Flaw, element_type, excerpt, number, truth};

/// The strongest first. Spaces are weaker than all of them.
pub const SEPARATORS: [char; 3] = [';', '\t', ','];

/// What a spreadsheet writes for an empty cell in a single column. Among the values, that is no blank line.
pub const EMPTY_CELL: &str = "\"\"";

/// What a list's elements are made of. Every cell is an `Int` or a `Bool`.
pub enum Shape {
    /// Each cell is an element.
    Cells(Type),
    /// Each row is a tuple.
    Tuples(Vec<Type>),
    /// Each row is a list.
    Lists(Type),
}

/// What the user should hear of. A file in another form has nothing.
#[derive(Default)]
pub struct Table<'a> {
    pub is_empty: bool,
    /// The lines that were skipped.
    pub headers: Vec<Line<'a>>,
}

impl Shape {
    pub fn of(program: &Program, element: Type) -> Option<Shape> {
        let is_cell = |ty: &Type| matches!(ty, Type::Int | Type::Bool);
        match element {
            Type::Data(id) if program[id].notation == Notation::Tuple => {
                let fields = &program[id].constructors[0].fields;
                fields.iter().all(is_cell).then(|| Shape::Tuples(fields.clone()))
            }
            row @ Type::Data(_) => element_type(program, row).filter(is_cell).map(Shape::Lists),
            cell => is_cell(&cell).then_some(Shape::Cells(cell)),
        }
    }
}

pub fn read<'a>(text: &'a str, shape: &Shape, emit: Emit) -> Result<Table<'a>, Flaw> {
    let offset = |part: &str| super::offset(text, part);
    let is_blank = |line: &str| {
        line != EMPTY_CELL && line.chars().all(|it| it.is_whitespace() || matches!(it, ',' | ';' | '"' | '\u{1a}'))
    };
    let lines = (1..).zip(text.lines().map(str::trim_end));
    let is_remark = |line: &str| line.starts_with("//") || line.starts_with("```");
    let mut lines = lines.filter(|(_, line)| !is_blank(line) && !is_remark(line)).peekable();

    let headers = header::take(text, &mut lines, shape)?;
    let Some(&(_, first)) = lines.peek() else {
        let is_text = matches!(shape, Shape::Cells(Type::Int));
        let help = is_text.then_some("to read it as text, add `--text`");
        return match headers.first() {
            Some((_, line)) if line.contains(char::is_numeric) => {
                Err(Flaw { help, ..number::explain(offset(line), line) })
            }
            Some((_, line)) => Err(Flaw { help, ..Flaw::new(offset(line), "the file holds no numbers") }),
            None => Ok(Table { is_empty: true, headers }),
        };
    };
    let rows = lines.map(|(_, line)| line).filter(|line| !is_comment(line));
    // Where stronger separators are in use, a comma belongs to a number.
    let data = &text[offset(first)..];
    let separator =
        SEPARATORS.into_iter().find(|&it| data.contains(it) && rows.clone().any(|row| row.trim().contains(it)));
    if let (Shape::Cells(Type::Int), mark @ (',' | ' ')) = (shape, separator.unwrap_or(' '))
        && data.contains(mark)
        && let Some(row) = doubtful_row(rows.clone(), mark)
    {
        return Err(number::ambiguous(offset(row), row));
    }

    let (mut cells, mut fields) = (Vec::new(), Vec::new());
    if let (Shape::Cells(_), Some((_, header)), Some(_)) = (shape, headers.last(), rows.clone().nth(1)) {
        let mut width = |line: &'a str| split(line.trim_start_matches("# "), shape, separator, &mut cells).len();
        if let (columns @ 2.., named) = (width(first), width(header))
            && columns == named
        {
            let message = format!("the file has {columns} columns, and the list takes one");
            return Err(Flaw::new(offset(header), message).with_help("keep one column, or take a list of tuples"));
        }
    }
    for row in rows {
        // Large files are mostly one number to a line.
        if let (Shape::Cells(Type::Int), Ok(number)) = (shape, row.parse::<i64>()) {
            emit(number.into());
            continue;
        }
        let cells = split(row, shape, separator, &mut cells);
        if let Some(pair) =
            cells.windows(2).find(|pair| is_split_number(text, offset(pair[0]) + pair[0].len(), pair[1]))
        {
            return Err(number::ambiguous(offset(pair[0]), &text[offset(pair[0])..offset(pair[1]) + pair[1].len()]));
        }
        let cell = |(&cell, &ty): (&&str, &Type)| match ty {
            Type::Bool => truth(cell)
                .ok_or_else(|| Flaw::new(offset(cell), format!("`{}` is neither true nor false", excerpt(cell)))),
            _ => number::parse(cell).ok_or_else(|| number::explain(offset(cell), cell)),
        };
        match shape {
            Shape::Cells(ty) => {
                for each in cells {
                    emit(cell((each, ty))?);
                }
            }
            Shape::Lists(ty) => {
                for each in cells {
                    fields.push(cell((each, ty))?);
                }
                emit(Value::list(fields.drain(..)));
            }
            Shape::Tuples(types) if types.len() == cells.len() => {
                for each in cells.iter().zip(types) {
                    fields.push(cell(each)?);
                }
                emit(Value::Data(Data::new(0, fields.drain(..))));
            }
            Shape::Tuples(types) => {
                let message = format!("expected {} values in this row, found {}", types.len(), cells.len());
                return Err(Flaw::new(offset(row), message));
            }
        }
    }
    Ok(Table { is_empty: false, headers })
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with("# ")
}

/// The cells of a row, without their quotes. Spaces separate where nothing else does, and between the numbers of a flat list.
fn split<'a, 'v>(row: &'a str, shape: &Shape, separator: Option<char>, cells: &'v mut Vec<&'a str>) -> &'v [&'a str] {
    let is_flat = matches!(shape, Shape::Cells(_));
    // In `1,5 2,5` the commas may be decimal ones.
    let has_loose_commas = LazyCell::new(|| row.split(',').skip(1).all(|it| it.is_empty() || it.starts_with(' ')));
    let mut quoted = false;
    let parts = row.split(|it| {
        quoted ^= it == '"';
        !quoted && it == separator.unwrap_or(' ')
    });
    cells.clear();
    for part in parts.filter(|part| separator.is_some() || !part.trim().is_empty()).map(str::trim) {
        let unquoted = ['"', '\''].into_iter().find_map(|quote| part.strip_prefix(quote)?.strip_suffix(quote));
        match unquoted {
            None if is_flat && part.contains(' ') && is_several_numbers(part) && *has_loose_commas => {
                cells.extend(loose_cells(part));
            }
            _ => cells.push(unquoted.map_or(part, str::trim)),
        }
    }
    while cells.len() > 1 && cells.pop_if(|last| last.is_empty()).is_some() {}
    cells
}

fn loose_cells(cell: &str) -> impl Iterator<Item = &str> + Clone {
    cell.split_ascii_whitespace().map(|word| word.strip_suffix(',').unwrap_or(word))
}

/// As in `3 4` or `3, 400`, but not in `3 400`.
fn is_several_numbers(cell: &str) -> bool {
    let is_group =
        |word: &str| word.trim_end_matches(',').len() == 3 && word.starts_with(|it: char| it.is_ascii_digit());
    let words = cell.split_ascii_whitespace();
    loose_cells(cell).all(|word| number::parse(word).is_some())
        && words.clone().zip(words.skip(1)).all(|(before, word)| before.ends_with(',') || !is_group(word))
}

/// The first row with this mark, if each such row could be one number: `1,250`, `2,5` or `1 250`.
fn doubtful_row<'a>(rows: impl Iterator<Item = &'a str> + Clone, mark: char) -> Option<&'a str> {
    let alone = rows.clone().nth(1).is_none();
    let could_be_one = |row: &str| {
        let mut groups = row.trim_start_matches(['-', '−', '+']).split(mark);
        let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|it| it.is_ascii_digit());
        let first = groups.clone().next().map_or(0, str::len);
        let in_threes = first <= 3 && groups.clone().skip(1).all(|it| it.len() == 3);
        let one_mark = groups.clone().take(3).count() == 2;
        // A single line is most likely the whole list, and `100 200 300` a row of it.
        let is_plausible = match (mark, alone) {
            (',', true) => in_threes && one_mark,
            (',', false) => in_threes || one_mark,
            _ => in_threes && first < 3 && !alone && groups.clone().nth(3).is_none(),
        };
        is_plausible && groups.all(is_digits)
    };
    let mut marked = rows.map(|row| row.trim_start().trim_end_matches(',')).filter(|row| row.contains(mark));
    marked.clone().all(could_be_one).then(|| marked.next())?
}

/// Nobody writes a number as `050`, except after the mark for thousands.
pub fn is_split_number(text: &str, previous_end: usize, cell: &str) -> bool {
    cell.len() == 3
        && cell.starts_with('0')
        && cell.bytes().all(|it| it.is_ascii_digit())
        && text[previous_end..].strip_prefix([',', ' ']).is_some_and(|rest| rest.starts_with(cell))
}
