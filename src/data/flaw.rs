//! What is wrong with a text, and what its reader should hear of it.

use specc_lang::Diagnostic;

/// Something wrong with the text, at an offset in it.
#[derive(Clone, Debug)]
pub struct Flaw {
    pub at: usize,
    pub message: String,
    pub help: Option<String>,
    /// As a message calls it, if the flaw is in a cell of a table.
    pub column: Option<String>,
}

impl Flaw {
    pub fn new(at: usize, message: impl Into<String>) -> Flaw {
        Flaw { at, message: message.into(), help: None, column: None }
    }

    /// The message opens with what was written.
    pub fn about(at: usize, written: &str, problem: &str) -> Flaw {
        Flaw::new(at, format!("`{}` {problem}", excerpt(written)))
    }

    pub fn with_help(self, help: impl Into<String>) -> Flaw {
        Flaw { help: Some(help.into()), ..self }
    }

    /// For a flaw that was found in a part of the text, which starts there.
    pub fn after(self, start: usize) -> Flaw {
        Flaw { at: start + self.at, ..self }
    }

    pub fn in_column(self, column: impl FnOnce() -> String) -> Flaw {
        Flaw { column: self.column.or_else(|| Some(column())), ..self }
    }

    pub fn diagnose(self, name: &str, text: &str) -> Diagnostic {
        let at = text.floor_char_boundary(self.at);
        let message = match self.column {
            Some(column) => format!("line {}, column {column}: {}", line_number(text, at), self.message),
            None => self.message,
        };
        let mut diagnostic = Diagnostic::in_text(name, text, at, message);
        diagnostic.help = self.help;
        diagnostic
    }
}

/// Something that was left out or could be meant otherwise. Lines count from 1.
#[derive(Debug, PartialEq, Eq)]
pub enum Note {
    Header(usize, String),
    /// The first of them, and how many there are.
    BlankLines(usize, usize),
    Empty,
    JoinedColumns(usize),
    /// No column has a type that a name would not fit.
    MayBeHeader,
    MayBeTotal(usize),
    MayBeCells,
    MayBeList,
    TimeOfDay,
    Days,
    CodePage,
    AbsentKey(String),
}

impl Note {
    pub fn about(&self, name: &str) -> String {
        let path = if name == super::source::STANDARD_INPUT { "-" } else { name };
        match self {
            Note::Header(line, text) => format!("skipped line {line} of {name} as a header: {}", excerpt(text)),
            Note::BlankLines(line, 1) => format!("skipped line {line} of {name}, which is blank"),
            Note::BlankLines(line, count) => format!("skipped {count} blank lines of {name}, from line {line} on"),
            // A failed export leaves such a file.
            Note::Empty => format!("{name} holds no values, so it is the empty list"),
            Note::JoinedColumns(count) => {
                format!("joined the {count} columns of {name} row by row; to pick one, write `@{path}:{count}`")
            }
            Note::MayBeHeader => {
                format!("read the first row of {name} as values; if it is a header, write `@{path}:NAME,...`")
            }
            Note::MayBeTotal(line) => format!("read line {line} of {name} as a row, though it looks like a total"),
            Note::MayBeCells => format!("read {name} as it stands, quotes and all; if it is CSV, write `@{path}:1`"),
            Note::MayBeList => format!("read {name} as lines, since it is not a well-formed list of texts"),
            Note::TimeOfDay => format!("left out the time of day from dates in {name}"),
            Note::Days => format!("read the numbers that stand for dates in {name} as days since 1970-01-01"),
            Note::CodePage => format!("read {name} as Windows-1252, since it is not valid UTF-8"),
            Note::AbsentKey(key) => format!("no object in {name} has the key `{key}`, so that field is always None"),
        }
    }
}

/// Where a part of the text starts.
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

pub fn line_number(text: &str, at: usize) -> usize {
    1 + text[..at].matches('\n').count()
}

/// Text from a file, made short and harmless enough for a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|it| if it.is_control() { ' ' } else { it }).collect();
    if text.chars().nth(LONGEST).is_some() { shown + "..." } else { shown }
}
