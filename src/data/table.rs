//! Reads a list from plain columns.

use specc_vm::{Data, Notation, Program, Type, Value};

use super::{Emit, Flaw, element_type, excerpt, number};

/// A title, a subtitle, column names and units, with one to spare.
const MOST_HEADERS: usize = 5;

/// What a spreadsheet writes for an empty cell in a single column. Among the values, that is no blank line.
const EMPTY_CELL: &str = "\"\"";

/// What a list's elements are made of. Every cell is an `Int` or a `Bool`.
pub enum Shape {
    /// Each cell is an element.
    Cells(Type),
    /// Each row is a tuple.
    Tuples(Vec<Type>),
    /// Each row is a list.
    Lists(Type),
}

pub struct Table<'a> {
    pub is_empty: bool,
    /// The lines that were skipped, with their numbers.
    pub headers: Vec<(usize, &'a str)>,
}

impl Shape {
    pub fn of(program: &Program, list: Type) -> Option<Shape> {
        let is_cell = |ty: &Type| matches!(ty, Type::Int | Type::Bool);
        match element_type(program, list)? {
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
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let is_blank = |line: &str| {
        line != EMPTY_CELL && line.chars().all(|it| it.is_whitespace() || matches!(it, ',' | ';' | '"' | '\u{1a}'))
    };
    let lines = (1..).zip(text.lines().map(str::trim_end));
    let is_remark = |line: &str| line.starts_with("//") || line.starts_with("# ") || line.starts_with("```");
    let mut lines = lines.filter(|(_, line)| !is_blank(line) && !is_remark(line)).peekable();

    let mut headers = Vec::new();
    while let Some(header) = lines.next_if(|(_, line)| headers.len() < MOST_HEADERS && is_header(line, shape)) {
        headers.push(header);
        if lines.clone().find(|(_, line)| *line != EMPTY_CELL).is_some_and(|(_, line)| is_header(line, shape)) {
            while lines.next_if(|(_, line)| *line == EMPTY_CELL).is_some() {}
        }
    }
    if let [_, .., (_, last)] = headers[..]
        && last.split(' ').any(|word| number::parse(word).is_some())
    {
        return Err(number::explain(offset(last), last));
    }
    let Some(&(_, first)) = lines.peek() else {
        let help = "to read it as text, add `--text`";
        return match headers.first() {
            Some((_, line)) => Err(Flaw::new(offset(line), "the file holds no numbers").with_help(help)),
            None => Ok(Table { is_empty: true, headers }),
        };
    };
    let rows = lines.map(|(_, line)| line);
    // Where stronger separators are in use, a comma belongs to a number.
    let data = &text[offset(first)..];
    let separator =
        [';', '\t', ','].into_iter().find(|&it| data.contains(it) && rows.clone().any(|row| row.trim().contains(it)));
    if let (Shape::Cells(Type::Int), Some(',')) = (shape, separator)
        && let Some(row) = doubtful_commas(rows.clone())
    {
        return Err(number::ambiguous(offset(row), row));
    }

    let (mut cells, mut fields) = (Vec::new(), Vec::new());
    if let (Shape::Cells(_), Some((_, header)), Some(_)) = (shape, headers.last(), rows.clone().nth(1)) {
        let mut width = |line| split(line, separator, &mut cells).len();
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
        let cells = split(row, separator, &mut cells);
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

fn truth(cell: &str) -> Option<Value> {
    cell.to_ascii_lowercase().parse().ok().map(Value::Bool)
}

/// The cells of a row, without their quotes. Spaces separate only where nothing else does.
fn split<'a, 'v>(row: &'a str, separator: Option<char>, cells: &'v mut Vec<&'a str>) -> &'v [&'a str] {
    let mut quoted = false;
    let parts = row.split(|it| {
        quoted ^= it == '"';
        !quoted && it == separator.unwrap_or(' ')
    });
    cells.clear();
    for part in parts.filter(|part| separator.is_some() || !part.trim().is_empty()).map(str::trim) {
        let unquoted = ['"', '\''].into_iter().find_map(|quote| part.strip_prefix(quote)?.strip_suffix(quote));
        cells.push(unquoted.map_or(part, str::trim));
    }
    while cells.len() > 1 && cells.pop_if(|last| last.is_empty()).is_some() {}
    cells
}

/// A line of words, in which numbers play at most a small part: `price`, `Sales in 2024`.
fn is_header(line: &str, shape: &Shape) -> bool {
    let words = line.split([',', ';', '\t', ' ', '"']).filter(|word| !word.is_empty());
    let is_value = |word: &str| number::parse(word).is_some() || truth(word).is_some();
    let is_name =
        |word: &str| word.trim_start_matches(|it: char| !it.is_alphanumeric()).starts_with(char::is_alphabetic);
    if words.clone().take(100).all(|word| is_value(word) || !is_name(word)) || words.clone().any(number::is_missing) {
        return false;
    }
    let (values, total) = (words.clone().filter(|word| is_value(word)).count(), words.count());
    // With as many words as a row has values, or with a value in a cell of its own, it is a row with a mistake.
    let like_a_row = matches!(shape, Shape::Tuples(types) if types.len() == total)
        || line.split([',', ';', '\t']).any(|cell| is_value(cell.trim_matches('"')));
    values == 0 || 2 * values <= total && !like_a_row
}

/// The first row with a comma, if each such row could be one number: `1,250` or `2,5`.
fn doubtful_commas<'a>(rows: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let alone = rows.clone().nth(1).is_none();
    let could_be_one = |row: &str| {
        let mut groups = row.trim_start().trim_start_matches(['-', '−', '+']).split(',');
        let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|it| it.is_ascii_digit());
        let in_threes = groups.clone().next().is_some_and(|first| first.len() <= 3)
            && groups.clone().skip(1).all(|it| it.len() == 3);
        let one_comma = groups.clone().count() == 2;
        // A single line of numbers with commas is most likely the whole list.
        groups.all(is_digits) && if alone { in_threes && one_comma } else { in_threes || one_comma }
    };
    let mut with_comma = rows.map(|row| row.trim_end_matches(',')).filter(|row| row.contains(','));
    with_comma.clone().all(could_be_one).then(|| with_comma.next())?
}

/// Nobody writes a number as `050`, except after the mark for thousands.
fn is_split_number(text: &str, previous_end: usize, cell: &str) -> bool {
    cell.len() == 3
        && cell.starts_with('0')
        && text[previous_end..].strip_prefix([',', ' ']).is_some_and(|rest| rest.starts_with(cell))
}
