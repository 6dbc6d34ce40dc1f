//! Source text, and places in it.

use std::io::{self, Read};
use std::ops::{Index, Range};
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::limits;

/// A range of bytes in one [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// Every line ends in `\n` alone.
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Arc::new(Source { name: name.to_owned(), text: unix_line_ends(text.to_owned()) })
    }

    pub fn read(path: &Path) -> io::Result<Arc<Source>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limits::FILE_SIZE {
            return Err(io::Error::other(format!("a source file may hold at most {} MiB", limits::FILE_SIZE >> 20)));
        }
        Ok(Arc::new(Source { name: path.display().to_string(), text: decode(bytes) }))
    }

    /// The line and the column of a byte, both counted from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}

impl Index<Span> for Source {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// Reads text as editors and spreadsheets save it: UTF-8, UTF-16 or Windows-1252, with any kind of line end.
pub fn decode(bytes: Vec<u8>) -> String {
    use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

    let unmarked_utf16 = match bytes[..] {
        _ if bytes.len() % 2 == 1 => None,
        [1..=0xff, 0, ..] => Some(UTF_16LE),
        [0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    };
    let text = match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(unmarked_utf16) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    unix_line_ends(text)
}

/// The better thing to say, once a file has turned out to make no sense.
pub fn refuse_binary(name: &str, text: &str) -> Result<(), Diagnostic> {
    if text.contains('\0') {
        return Err(Diagnostic::new(format!("{name} is not text in UTF-8, UTF-16 or Windows-1252")));
    }
    Ok(())
}

/// In place, since a data file may be large.
fn unix_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let (mut bytes, mut previous) = (text.into_bytes(), 0);
    bytes.retain_mut(|byte| {
        let pair = [std::mem::replace(&mut previous, *byte), *byte];
        if *byte == b'\r' {
            *byte = b'\n';
        }
        pair != *b"\r\n"
    });
    String::from_utf8(bytes).expect("only ASCII has changed")
}
