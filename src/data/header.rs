//! Tells titles and column names from the rows below them.

use std::iter::Peekable;
use std::ops::Range;

use super::flaw::{Flaw, Note, excerpt, offset};
use super::layout::{Column, Form, Layout, places};
use super::number;
use super::plain::truth;
use super::rows::{self, Cell, Cutter, SEPARATORS, is_remark};

/// A title, a subtitle, column names and units, with one to spare.
pub const MOST: usize = 5;

/// Names that are known are looked for further down, since a row cannot be taken for them.
const MOST_ABOVE_NAMES: usize = 20;

/// What a spreadsheet writes for an empty cell in a single column. Among the values, that is no blank line.
pub const EMPTY_CELL: &str = "\"\"";

/// The names of all the columns of a file. How they are written tells how the rows are.
#[derive(Default)]
pub struct Names {
    pub all: Vec<String>,
    pub are_quoted: bool,
    /// A space follows each separator.
    pub are_spaced: bool,
}

pub struct Found {
    pub names: Names,
    pub cutter: Cutter,
    /// With its line end.
    pub row: Range<usize>,
}

/// Counts the blank lines that a row follows. Those at the end of a file stand for nothing.
#[derive(Default)]
pub struct Blanks {
    first: Option<usize>,
    seen: usize,
    followed: usize,
}

/// A line with its number.
pub type Line<'a> = (usize, &'a str);

impl Blanks {
    pub fn skip(&mut self, line: impl FnOnce() -> usize) {
        self.first.get_or_insert_with(line);
        self.seen += 1;
    }

    pub fn row(&mut self) {
        self.followed = self.seen;
    }

    pub fn note(&self) -> Option<Note> {
        self.first.filter(|_| self.followed > 0).map(|line| Note::BlankLines(line, self.followed))
    }
}

impl Names {
    fn of(cells: &[Cell]) -> Names {
        let name = |cell: &Cell| cell.text().trim().trim_start_matches("# ").to_owned();
        Names {
            all: cells.iter().map(name).collect(),
            are_quoted: cells.iter().all(|cell| cell.quoted().is_some()),
            are_spaced: cells.len() > 1 && cells[1..].iter().all(|cell| cell.0.starts_with(' ')),
        }
    }

    fn places(&self, column: &Column) -> Vec<usize> {
        places(column.name.unwrap_or_default(), self.all.iter().map(String::as_str))
    }

    fn lacking<'a>(&self, columns: &[Column<'a>]) -> Vec<&'a str> {
        columns.iter().filter(|column| self.places(column).is_empty()).filter_map(|column| column.name).collect()
    }
}

/// Finds the first row that names all the columns, and sets their positions.
///
/// The inner error is for a text that has no such row but is short enough to get one. It is none for a blank text.
pub fn find(text: &str, columns: &mut [Column]) -> Result<Result<Found, Option<Flaw>>, Flaw> {
    let (mut cutters, mut cells) = (SEPARATORS.map(|it| Cutter::new(Some(it))), Vec::new());
    let (mut nearest, mut left) = (None::<((usize, usize), usize, Names)>, MOST_ABOVE_NAMES);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let start = offset(text, line);
        let readings = cutters.iter_mut().map(|cutter| {
            let mut rest = &text[start..];
            cutter.cut(&mut rest, &mut cells);
            let is_whole = !cells.iter().any(|cell| cell.is_unclosed());
            let names = if is_whole { Names::of(&cells) } else { Names::of(&[Cell(line)]) };
            // The more columns it has, the likelier it is the header, and the likelier this is its separator.
            let distance = (names.lacking(columns).len(), usize::MAX - names.all.len());
            (distance, names, cutter.separator().filter(|_| cells.len() > 1), start..text.len() - rest.len())
        });
        let (distance, names, separator, row) = readings.min_by_key(|it| it.0).expect("there are separators");
        if distance.0 == 0 {
            for column in columns {
                let [position] = names.places(column)[..] else {
                    let name = column.name.unwrap_or_default();
                    return Err(Flaw::new(start, format!("several columns have the name `{name}`")));
                };
                column.position = position;
            }
            return Ok(Ok(Found { names, cutter: Cutter::new(separator), row }));
        } else if nearest.as_ref().is_none_or(|(least, ..)| distance < *least) {
            nearest = Some((distance, start, names));
        }
        left -= usize::from(!is_remark(line));
        if left == 0 {
            break;
        }
    }
    let flaw = nearest.map(|(_, start, names)| {
        let message = format!("there is no column `{}`", names.lacking(columns).join("` or `"));
        let known: Vec<_> = names.all.iter().take(MOST_ABOVE_NAMES).map(|name| excerpt(name)).collect();
        let help = format!("this line has {}; `@PATH:a,b` picks columns by name or number", known.join(", "));
        Flaw::new(start, message).with_help(help)
    });
    match flaw {
        Some(flaw) if left == 0 => Err(flaw),
        flaw => Ok(Err(flaw)),
    }
}

/// A note for each line of what stands above a table.
pub fn titles(top: &str) -> impl Iterator<Item = Note> {
    let lines = (1..).zip(top.lines().map(str::trim_end)).filter(|(_, line)| !is_void(line) && *line != EMPTY_CELL);
    lines.map(|(number, line)| Note::Header(number, line.to_owned()))
}

/// It is blank, or a remark that could be no header.
pub fn is_void(line: &str) -> bool {
    is_blank(line) || is_remark(line) && !is_comment(line)
}

pub fn is_blank(line: &str) -> bool {
    line != EMPTY_CELL && line.chars().all(|it| it.is_whitespace() || matches!(it, ',' | ';' | '"' | '\u{1a}'))
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with("# ")
}

/// Fails if a row that is to be one cell has several, as many as its header.
pub fn refuse_columns(text: &str, header: &str, row: &str) -> Result<(), Flaw> {
    let Some(separator) = rows::separator(header) else { return Ok(()) };
    let (mut cutter, mut cells) = (Cutter::new(Some(separator)), Vec::new());
    let [named, given] = [header, row].map(|mut line| {
        cutter.cut(&mut line, &mut cells);
        cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)
    });
    if named > 1 && given > 1 && cells.len() >= named {
        Err(too_many_columns(offset(text, header), named))
    } else {
        Ok(())
    }
}

pub fn too_many_columns(at: usize, count: usize) -> Flaw {
    Flaw::new(at, format!("the file has {count} columns, and the list takes one"))
        .with_help("pick one with `@PATH:NAME`, or take a list of records or tuples")
}

/// Takes those of a table of plain numbers from the front of `lines`, which are parts of `text`.
pub fn take<'a>(
    text: &str,
    lines: &mut Peekable<impl Iterator<Item = Line<'a>> + Clone>,
    layout: &Layout,
) -> Result<Vec<Line<'a>>, Flaw> {
    let top = lines.clone().map(|(_, line)| line).filter(|line| *line != EMPTY_CELL && !is_comment(line));
    let top: Vec<_> = top.take(MOST + 1).collect();
    let is_separated = top.last().is_some_and(|row| row.contains(SEPARATORS));
    let candidates = top.iter().take(MOST).take_while(|line| is_wordy(line)).count();
    // Whatever stands above the column names is a title. Without those, only the first line can be one with a number.
    let count = match top[..candidates].iter().rposition(|line| !words(line).any(is_value)) {
        Some(names) => names + 1,
        None => usize::from(candidates > 0 && !is_like_a_row(top[0], layout, is_separated)),
    };
    if let Some(row) = top[..candidates].get(count).filter(|row| !is_like_a_row(row, layout, is_separated)) {
        return Err(number::explain(offset(text, row), row));
    }

    let (mut headers, mut left) = (Vec::new(), count);
    while let Some((number, line)) = lines.next_if(|(_, line)| left > 0 || is_comment(line)) {
        left -= usize::from(line != EMPTY_CELL && !is_comment(line));
        headers.extend((line != EMPTY_CELL).then_some((number, line)));
    }
    Ok(headers)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    // A whole list may stand on the first line.
    line.split([',', ';', '\t', ' ', '"']).filter(|word| !word.is_empty()).take(100)
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(|cell| cell.trim_matches('"'))
}

fn is_value(word: &str) -> bool {
    number::parse(word).is_some() || truth(word).is_some()
}

/// It has a name, as `Sales in 2024` does, or nothing like a value, as `$` and `-----` do.
pub fn is_wordy(line: &str) -> bool {
    let is_name = |word: &str| {
        word.trim_start_matches(|it: char| !it.is_alphanumeric()).starts_with(char::is_alphabetic)
            && !is_value(word)
            && !number::is_missing(word)
    };
    let is_mark = |word: &str| !word.contains(char::is_alphanumeric) && !number::is_missing(word);
    let is_sound = || !line.contains('\0') && !cells(line).any(number::is_missing);
    (words(line).any(is_name) || words(line).all(is_mark)) && is_sound()
}

/// Mostly values, a value in a cell of its own, or as many words as a row has: it is a row with a mistake.
fn is_like_a_row(line: &str, layout: &Layout, is_separated: bool) -> bool {
    let total = words(line).count();
    let has_width = layout.form == Form::Fields && layout.columns.len() == total;
    2 * words(line).filter(|word| is_value(word)).count() > total
        || cells(line).any(is_value)
        || has_width && is_separated == line.contains(SEPARATORS)
}
