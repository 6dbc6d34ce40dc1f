//! Tells titles and column names from the rows below them.

use std::iter::Peekable;

use super::table::{EMPTY_CELL, SEPARATORS, Shape, is_comment};
use super::{Flaw, number};

/// A title, a subtitle, column names and units, with one to spare.
const MOST: usize = 5;

/// A line with its number.
pub type Line<'a> = (usize, &'a str);

/// Takes them from the front of `lines`, which are parts of `text`.
pub fn take<'a>(
    text: &str,
    lines: &mut Peekable<impl Iterator<Item = Line<'a>> + Clone>,
    shape: &Shape,
) -> Result<Vec<Line<'a>>, Flaw> {
    let top = lines.clone().map(|(_, line)| line).filter(|line| *line != EMPTY_CELL && !is_comment(line));
    let top: Vec<_> = top.take(MOST + 1).collect();
    let is_separated = top.last().is_some_and(|row| row.contains(SEPARATORS));
    let candidates = top.iter().take(MOST).take_while(|line| is_wordy(line)).count();
    // Whatever stands above the column names is a title. Without those, only the first line can be one with a number.
    let count = match top[..candidates].iter().rposition(|line| !words(line).any(is_value)) {
        Some(names) => names + 1,
        None => usize::from(candidates > 0 && !is_like_a_row(top[0], shape, is_separated)),
    };
    if let Some(row) = top[..candidates].get(count).filter(|row| !is_like_a_row(row, shape, is_separated)) {
        return Err(number::explain(super::offset(text, row), row));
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
    number::parse(word).is_some() || super::truth(word).is_some()
}

/// It has a name, as `Sales in 2024` does, or nothing like a value, as `$` and `-----` do.
fn is_wordy(line: &str) -> bool {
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
fn is_like_a_row(line: &str, shape: &Shape, is_separated: bool) -> bool {
    let total = words(line).count();
    let has_width = matches!(shape, Shape::Tuples(types) if types.len() == total);
    2 * words(line).filter(|word| is_value(word)).count() > total
        || cells(line).any(is_value)
        || has_width && is_separated == line.contains(SEPARATORS)
}
