//! Reads whole numbers and truth values from columns, which may be separated more loosely than in CSV.

use std::cell::LazyCell;

use specc_jit::Sketch;
use specc_lang::Shape;
use specc_vm::Value;

use super::flaw::{Flaw, Note};
use super::header::{self, Blanks, EMPTY_CELL, is_blank, is_comment, is_void};
use super::layout::{Form, Layout};
use super::rows::{Cell, Cutter, SEPARATORS, is_remark};
use super::spelling::Spellings;
use super::{Emit, flaw, number};

/// Cuts rows into words.
struct Splitter<'a> {
    cutter: Cutter,
    /// Each cell is an element, wherever it stands.
    is_flat: bool,
    cells: Vec<Cell<'a>>,
    words: Vec<&'a str>,
}

/// The layout must [be plain](Layout::is_plain).
pub fn read(text: &str, layout: &Layout, spellings: &mut Spellings, emit: Emit) -> Result<(), Flaw> {
    let offset = |part: &str| flaw::offset(text, part);
    let lines = (1..).zip(text.lines().map(str::trim_end));
    let mut filled = lines.clone().filter(|(_, line)| !is_void(line)).peekable();
    let is_numbers = *layout.shape() == Shape::Int;

    let headers = header::take(text, &mut filled, layout)?;
    headers.iter().for_each(|&(number, line)| spellings.note(Note::Header(number, line.to_owned())));
    let Some(&(first_number, first)) = filled.peek() else {
        let help = is_numbers.then(|| "to read it as text, add `--text`".to_owned());
        return match headers.first() {
            Some((_, line)) if line.contains(char::is_numeric) => {
                Err(Flaw { help, ..number::explain(offset(line), line) })
            }
            Some((_, line)) => Err(Flaw { help, ..Flaw::new(offset(line), "the file holds no numbers") }),
            None => {
                spellings.note(Note::Empty);
                Ok(())
            }
        };
    };
    let rows = filled.map(|(_, line)| line).filter(|line| !is_comment(line));
    // Where stronger separators are in use, a comma belongs to a number.
    let data = &text[offset(first)..];
    let separator =
        SEPARATORS.into_iter().find(|&it| data.contains(it) && rows.clone().any(|row| row.trim().contains(it)));
    if let (true, mark @ (',' | ' ')) = (is_numbers, separator.unwrap_or(' '))
        && data.contains(mark)
        && let Some(row) = doubtful_row(rows.clone(), mark)
    {
        return Err(number::ambiguous(offset(row), row));
    }

    let (cutter, is_flat) = (Cutter::new(separator.or(Some(' '))), layout.form == Form::Cell);
    let mut splitter = Splitter { cutter, is_flat, cells: Vec::new(), words: Vec::new() };
    if let (true, Some((_, header)), Some(_)) = (is_flat, headers.last(), rows.clone().nth(1))
        && let [columns, named] = [first, header].map(|it| splitter.split(it.trim_start_matches("# ")).len())
        && columns > 1
        && columns == named
    {
        return Err(header::too_many_columns(offset(header), columns));
    }

    let (mut blanks, mut wide_rows, mut widest) = (Blanks::default(), 0, 0);
    for (number, row) in lines.skip(headers.last().map_or(0, |&(number, _)| number)) {
        // Large files are mostly one number to a line.
        if is_numbers && let Ok(number) = row.parse::<i64>() {
            emit(Sketch::Value(number.into()));
        } else if number < first_number && row == EMPTY_CELL || is_remark(row) {
            continue;
        } else if is_blank(row) {
            if layout.form != Form::Fields || !row.is_empty() {
                blanks.skip(|| number);
            }
            continue;
        } else {
            let words = splitter.split(row);
            (wide_rows, widest) = (wide_rows + usize::from(words.len() > 1), widest.max(words.len()));
            elements(text, row, words, layout, emit)?;
        }
        blanks.row();
    }
    let joined = (is_flat && wide_rows > 1).then_some(Note::JoinedColumns(widest));
    spellings.note_any(blanks.note().into_iter().chain(joined));
    Ok(())
}

/// Emits what one row holds.
fn elements(text: &str, row: &str, words: &[&str], layout: &Layout, emit: Emit) -> Result<(), Flaw> {
    let offset = |part: &str| flaw::offset(text, part);
    if let Some(pair) = words.windows(2).find(|pair| is_split_number(text, offset(pair[0]) + pair[0].len(), pair[1])) {
        return Err(number::ambiguous(offset(pair[0]), &text[offset(pair[0])..offset(pair[1]) + pair[1].len()]));
    } else if layout.form == Form::Fields && words.len() != layout.columns.len() {
        let message = format!("expected {} values in this row, found {}", layout.columns.len(), words.len());
        return Err(Flaw::new(offset(row), message));
    }
    let words = if layout.form == Form::List && row == EMPTY_CELL { &[] } else { words };
    let mut parts = Vec::with_capacity(if layout.form == Form::Cell { 0 } else { words.len() });
    for (&word, column) in words.iter().zip(layout.columns.iter().cycle()) {
        let value = Sketch::Value(match column.shape {
            Shape::Bool => truth(word).ok_or_else(|| Flaw::about(offset(word), word, "is neither true nor false"))?,
            _ => number::parse(word).ok_or_else(|| number::explain(offset(word), word))?,
        });
        if layout.form == Form::Cell { emit(value) } else { parts.push(value) }
    }
    if layout.form != Form::Cell {
        emit(layout.assemble(parts));
    }
    Ok(())
}

pub fn truth(word: &str) -> Option<Value> {
    word.to_ascii_lowercase().parse().ok().map(Value::Bool)
}

impl<'a> Splitter<'a> {
    /// Without their quotes. Spaces separate where nothing else does, and between the numbers of a flat list.
    fn split(&mut self, row: &'a str) -> &[&'a str] {
        // In `1,5 2,5` the commas may be decimal ones.
        let has_loose_commas = LazyCell::new(|| row.split(',').skip(1).all(|it| it.is_empty() || it.starts_with(' ')));
        let separator = self.cutter.separator().unwrap_or(' ');
        self.words.clear();
        let mut add = |part: &'a str| {
            let unquoted = ['"', '\''].into_iter().find_map(|quote| part.strip_prefix(quote)?.strip_suffix(quote));
            match unquoted {
                None if part.is_empty() && separator == ' ' => {}
                None if self.is_flat && part.contains(' ') && is_several_numbers(part) && *has_loose_commas => {
                    self.words.extend(loose_cells(part));
                }
                _ => self.words.push(unquoted.map_or(part, str::trim)),
            }
        };
        // A whole list may stand on one line, which should not be held as cells and as words too.
        if row.contains('"') {
            self.cutter.cut(&mut { row }, &mut self.cells);
            self.cells.iter().for_each(|cell| add(cell.0.trim()));
        } else {
            row.split([separator]).for_each(|part| add(part.trim()));
        }
        while self.words.len() > 1 && self.words.pop_if(|last| last.is_empty()).is_some() {}
        &self.words
    }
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
