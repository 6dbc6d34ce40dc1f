//! Cuts text into rows of cells, by the rules of CSV.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

/// The strongest first. Spaces are weaker than all of them.
pub const SEPARATORS: [char; 3] = [';', '\t', ','];

/// A cell as it is written, with any quotes around it. An empty cell in quotes is not always one without.
#[derive(Clone, Copy)]
pub struct Cell<'a>(pub &'a str);

/// It works on `csv_core`, since a reader of whole records tells neither where a cell is nor whether it had quotes.
pub struct Cutter {
    reader: Reader,
    separator: Option<char>,
    /// Takes what the reader makes of a cell, which is not needed.
    scratch: [u8; 256],
}

impl<'a> Cell<'a> {
    /// What stands between its quotes, if it is in quotes.
    pub fn quoted(self) -> Option<&'a str> {
        let inside = self.0.trim_ascii_start().strip_prefix('"')?.trim_ascii_end().strip_suffix('"')?;
        inside.split("\"\"").all(|part| !part.contains('"')).then_some(inside)
    }

    pub fn text(self) -> Cow<'a, str> {
        match self.quoted() {
            Some(inside) if inside.contains('"') => inside.replace("\"\"", "\"").into(),
            inside => inside.unwrap_or(self.0).into(),
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self.0.trim(), "" | "\"\"" | "\u{1a}")
    }

    /// A quote opens it, and has swallowed the end of the line without a proper end of its own.
    pub fn is_unclosed(self) -> bool {
        self.0.trim_ascii_start().starts_with('"')
            && self.quoted().is_none()
            && (self.0.contains('\n') || self.0.matches('"').count() % 2 == 1)
    }
}

impl Cutter {
    /// Without a separator, a row is one cell.
    pub fn new(separator: Option<char>) -> Cutter {
        const NEVER_IN_TEXT: u8 = 0xff;
        let delimiter = separator.map_or(NEVER_IN_TEXT, |it| it as u8);
        let reader = ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        let mut cutter = Cutter { reader, separator, scratch: [0; 256] };
        cutter.restart();
        cutter
    }

    pub fn separator(&self) -> Option<char> {
        self.separator
    }

    /// Takes a row from the front of `rest`, and gives it without its line end. A blank line is one empty cell.
    pub fn cut<'a>(&mut self, rest: &mut &'a str, cells: &mut Vec<Cell<'a>>) -> &'a str {
        let (text, mut start) = (*rest, 0);
        cells.clear();
        loop {
            let (length, is_last) = self.measure(&text.as_bytes()[start..]);
            cells.push(Cell(&text[start..start + length]));
            if is_last {
                *rest = text.get(start + length + 1..).unwrap_or(&text[text.len()..]);
                return &text[..start + length];
            }
            start += length + 1;
        }
    }

    /// The length of the first cell, and whether it ends its row.
    fn measure(&mut self, text: &[u8]) -> (usize, bool) {
        // People put a space before a quote, which CSV would then take for part of the text.
        let spaces = text.iter().take_while(|&&it| it == b' ').count();
        let mut read = if self.separator != Some(' ') && text.get(spaces) == Some(&b'"') { spaces } else { 0 };
        if text.first() == Some(&b'\n') {
            return (0, true);
        }
        while read < text.len() {
            let (outcome, more, _) = self.reader.read_field(&text[read..], &mut self.scratch);
            read += more;
            if let ReadFieldResult::Field { record_end } = outcome {
                return (read - 1, record_end);
            }
        }
        self.restart();
        (read, true)
    }

    /// A fresh reader would drop a byte-order mark, which within a file is part of a cell.
    fn restart(&mut self) {
        self.reader.reset();
        self.reader.read_field(b"\n", &mut self.scratch);
    }
}

/// The strongest separator that most rows at the top have outside quotes, or else that any of them has.
pub fn separator(text: &str) -> Option<char> {
    const SAMPLE: usize = 200;
    let (mut is_quoted, mut rows, mut counts) = (false, 0, [0; SEPARATORS.len()]);
    for line in text.lines().filter(|line| !line.is_empty()).take(SAMPLE) {
        rows += usize::from(!is_quoted);
        let mut found = [false; SEPARATORS.len()];
        for character in line.chars() {
            is_quoted ^= character == '"';
            found.iter_mut().zip(SEPARATORS).for_each(|(found, it)| *found |= !is_quoted && it == character);
        }
        counts.iter_mut().zip(found).for_each(|(count, found)| *count += usize::from(found));
    }
    let in_more_than = |least| counts.iter().position(|&count| count > least);
    in_more_than(rows / 2).or_else(|| in_more_than(0)).map(|index| SEPARATORS[index])
}

/// Whether a spreadsheet would take this text for a formula, once any `'` in front is gone.
pub fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Without the `'` that keeps a spreadsheet from taking it for a formula.
pub fn unguarded(text: Cow<str>) -> Cow<str> {
    match text {
        _ if !text.starts_with('\'') || !is_formula(&text) => text,
        Cow::Borrowed(text) => text[1..].into(),
        Cow::Owned(text) => text[1..].to_owned().into(),
    }
}

/// A line that is for people alone: a comment, or the fence of a Markdown block.
pub fn is_remark(line: &str) -> bool {
    line.starts_with("# ") || line.starts_with("//") || line.starts_with("```")
}
