//! Finds out which form a data file has, and reads it for a parameter.

use specc_jit::Image;
use specc_lang::{Diagnostic, Shape, ShapeId};
use specc_vm::Value;

use super::flaw::{Flaw, Note};
use super::layout::{Layout, as_read};
use super::literal::{self, Dialect, opening};
use super::spelling::Spellings;
use super::text::characters;
use super::{Emit, Parameter, json, plain, table, value};

/// A data file, and what the user has said of it.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
    /// The names or numbers of the columns to take.
    pub picks: &'a [&'a str],
    /// A `List<Int>` is a text.
    pub as_text: bool,
}

/// A value, with what its reader should hear of.
pub type Read<T> = Result<(T, Vec<Note>), Flaw>;

impl File<'_> {
    /// What is skipped, or could be meant otherwise, is mentioned in `notes`.
    pub fn read(self, parameter: Parameter, notes: &mut Vec<String>) -> Result<Image, Diagnostic> {
        let File { name, text, picks, as_text } = self;
        let layout = |id: ShapeId| Layout::picking(parameter.shapes, id, as_text, picks).map_err(Diagnostic::new);
        let read = match as_read(parameter.shapes, parameter.shape, as_text) {
            Shape::Text if picks.is_empty() && as_text => Ok((characters(parameter, text), Vec::new())),
            Shape::Text if picks.is_empty() => self.text(parameter),
            &Shape::List(element) => self.list(parameter, &layout(element)?),
            _ => self.single(&layout(parameter.shape)?).map(|(value, notes)| (parameter.image(&value), notes)),
        };
        let (image, found) = read.map_err(|flaw| match specc_lang::refuse_binary(name, text) {
            Ok(()) => flaw.diagnose(name, text),
            Err(error) => error.with_help("unpack an archive first, and save a spreadsheet as CSV"),
        })?;
        notes.extend(found.iter().map(|note| note.about(name)));
        Ok(image)
    }

    fn list(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let (text, opening) = (self.text, opening(self.text));
        let table = || parameter.list(|spellings, emit| rows(text, layout, spellings, emit));
        let lines = || {
            let read = || parameter.list(|spellings, emit| value::one_to_a_line(text, layout, spellings, emit));
            (!layout.is_picked && value::is_one_to_a_line(text, layout)).then(read)
        };
        match opening {
            _ if layout.is_text() => self.texts(parameter, layout),
            Some('[' | '{') if layout.is_picked && !layout.is_named() => {
                Err(Flaw::new(0, "the columns of JSON are picked by name, not by number"))
            }
            Some('[') => self.bracketed(parameter, layout).or_else(|flaw| lines().unwrap_or(Err(flaw))),
            Some('{') if !layout.is_picked && !matches!(layout.shape(), Shape::Data { .. } | Shape::Option(_)) => {
                Err(Flaw::new(text.find('{').unwrap_or(0), "a list does not start with `{`").with_help(
                    "write it in `[ ]`, or pick keys of JSON Lines with `@PATH:a,b`; take it out of any object around it",
                ))
            }
            Some('{') => parameter
                .list(|spellings, emit| json::Reader::new(text, layout.shapes, spellings).sequence(layout, emit)),
            Some('"') if layout.is_plain() => {
                match (literal::read(text, layout.shapes, parameter.shape, Dialect::Source), table()) {
                    // A spreadsheet may put a number in quotes too.
                    (Ok(_), Ok(_)) => Err(Flaw::new(0, "this could be text, or numbers in quotes")
                        .with_help("leave the quotes out; to read the characters, add `--text` as well")),
                    (Ok(text), Err(_)) => Ok((parameter.image(&text), Vec::new())),
                    (Err(_), table) => table.or_else(|flaw| lines().unwrap_or(Err(flaw))),
                }
            }
            _ => match lines() {
                Some(Err(flaw)) => table().map_err(|other| if other.at >= flaw.at { other } else { flaw }),
                lines => lines.unwrap_or_else(table),
            },
        }
    }

    /// A list in JSON or in source syntax.
    pub(super) fn bracketed(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let (File { text, .. }, mut is_malformed) = (self, false);
        let as_json = parameter.list(|spellings, emit| {
            let mut reader = json::Reader::new(text, layout.shapes, spellings);
            reader.array(layout, emit).inspect_err(|_| is_malformed = reader.is_malformed)
        });
        match as_json {
            Err(as_json) if !layout.is_picked => parameter
                .list(|spellings, emit| {
                    spellings.note_any(self.days(layout));
                    literal::read_list(text, layout.shapes, layout.id, emit)
                })
                .map_err(|as_source| value::likelier(text, as_source, as_json, is_malformed)),
            read => read,
        }
    }

    /// A value, which may also be written as the only row of a table.
    pub(super) fn single(self, layout: &Layout) -> Read<Value> {
        let File { text, .. } = self;
        let row = || {
            only(|spellings, emit| match opening(text) {
                Some('[') if layout.is_picked => json::Reader::new(text, layout.shapes, spellings).array(layout, emit),
                Some('{') => json::Reader::new(text, layout.shapes, spellings).sequence(layout, emit),
                _ => rows(text, layout, spellings, emit),
            })
        };
        let not_one = || Flaw::new(0, "expected a table of one row").with_help("to read all its rows, take a list");
        if layout.is_picked {
            return row().and_then(|(only, notes)| Ok((only.ok_or_else(not_one)?, notes)));
        } else if self.is_csv()
            && text.starts_with('"')
            && let Ok((Some(value), notes)) = row()
        {
            return Ok((value, notes));
        }
        let whole = Spellings::settle(|spellings| {
            spellings.note_any(self.days(layout));
            value::read_with(text, layout.shapes, layout.id, spellings)
        });
        whole.or_else(|flaw| {
            let is_value = matches!(opening(text), Some('[' | '(' | '{'));
            let is_cells = match layout.columns[0].shape {
                _ if value::is_opened_by(text, layout) => false,
                // Where there are only words, the first of them is at fault.
                _ if layout.is_plain() => text.contains(char::is_numeric),
                Shape::Data { .. } if layout.is_one_column() => layout.is_named(),
                _ => true,
            };
            match (!is_value).then(row) {
                Some(Ok((Some(value), notes))) => Ok((value, notes)),
                Some(Ok((None, _))) if is_cells && !layout.is_plain() => Err(not_one()),
                Some(Err(flaw)) if is_cells => Err(flaw),
                _ => Err(flaw),
            }
        })
    }

    /// Source may give a date as a number, but in a file that could as well be `20260314` or a count of seconds.
    fn days(self, layout: &Layout) -> Option<Note> {
        let has_dates = layout.columns.iter().any(|column| *column.shape == Shape::Date && !column.is_optional);
        (has_dates && !self.text.contains(['(', '"'])).then_some(Note::Days)
    }

    /// Nothing in a file tells one column of CSV from lines that have quotes of their own.
    pub(super) fn is_csv(self) -> bool {
        std::path::Path::new(self.name).extension().is_some_and(|it| it.eq_ignore_ascii_case("csv"))
    }
}

fn rows(text: &str, layout: &Layout, spellings: &mut Spellings, emit: Emit) -> Result<(), Flaw> {
    if layout.is_plain() {
        plain::read(text, layout, spellings, emit)
    } else {
        table::read(text, layout, spellings, emit)
    }
}

/// Gives nothing unless exactly one value is emitted.
fn only(mut read: impl FnMut(&mut Spellings, Emit) -> Result<(), Flaw>) -> Read<Option<Value>> {
    Spellings::settle(|spellings| {
        let (mut first, mut count) = (None, 0);
        read(spellings, &mut |row| {
            count += 1;
            first.get_or_insert_with(|| row.into());
        })?;
        Ok(first.filter(|_| count == 1))
    })
}
