//! Finds out which form a data file has, and reads it for a parameter.

use specc_jit::{Image, Sketch};
use specc_lang::{Diagnostic, Shape, ShapeId};
use specc_vm::Value;

use super::flaw::{Flaw, Note};
use super::layout::{Layout, as_read};
use super::literal::{self, Dialect, opening};
use super::rows::{Cutter, is_formula};
use super::spelling::Spellings;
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
type Read<T> = Result<(T, Vec<Note>), Flaw>;

/// As [`specc_lang::decode`] does, but a text that specc has written stays as it is. A quoted cell may hold anything.
pub fn decode(bytes: Vec<u8>) -> String {
    let are_returns_quoted = || bytes.split(|&it| it == b'"').step_by(2).all(|outside| !outside.contains(&b'\r'));
    let is_marked = bytes.starts_with("\u{feff}".as_bytes()) || bytes.starts_with(b"\0");
    if is_marked
        || !bytes.ends_with(b"\n")
        || bytes.ends_with(b"\r\n")
        || bytes.contains(&b'\r') && !are_returns_quoted()
    {
        return specc_lang::decode(bytes);
    }
    String::from_utf8(bytes).unwrap_or_else(|error| specc_lang::decode(error.into_bytes()))
}

impl File<'_> {
    /// What is skipped, or could be meant otherwise, is mentioned in `notes`.
    pub fn read(self, parameter: Parameter, notes: &mut Vec<String>) -> Result<Image, Diagnostic> {
        let File { name, text, picks, as_text } = self;
        let layout = |id: ShapeId| Layout::picking(parameter.shapes, id, as_text, picks).map_err(Diagnostic::new);
        let read = match as_read(parameter.shapes, parameter.shape, as_text) {
            Shape::Text if picks.is_empty() && as_text => Ok((characters(parameter, text), Vec::new())),
            Shape::Text if picks.is_empty() => {
                specc_lang::refuse_binary(name, text)
                    .or_else(|error| if self.is_csv() { Ok(()) } else { Err(error) })?;
                self.text(parameter, &layout(parameter.shape)?)
            }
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
    fn bracketed(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let (File { text, .. }, mut is_malformed) = (self, false);
        let as_json = parameter.list(|spellings, emit| {
            let mut reader = json::Reader::new(text, layout.shapes, spellings);
            reader.array(layout, emit).inspect_err(|_| is_malformed = reader.is_malformed)
        });
        match as_json {
            Err(as_json) if !layout.is_picked => parameter
                .list(|_, emit| literal::read_list(text, layout.shapes, layout.id, emit))
                .map_err(|as_source| value::likelier(text, as_source, as_json, is_malformed)),
            read => read,
        }
    }

    /// The lines of the file, unless it is a list of texts or one column of CSV.
    fn texts(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let text = self.text;
        if opening(text) == Some('[')
            && let Ok(read) = self.bracketed(parameter, layout)
        {
            return Ok(read);
        }
        let has_cells = has_cells(text);
        parameter.list(|spellings, emit| {
            if has_cells && self.is_csv() {
                return cells(text, layout, emit);
            } else if text.contains('\0') && !self.is_csv() {
                return Err(Flaw::new(0, "this is not text"));
            }
            text.split_terminator('\n').for_each(|line| emit(Sketch::Text(line.into())));
            let is_list = text.trim_start().strip_prefix('[').is_some_and(|rest| opening(rest) == Some('"'));
            let notes = [(has_cells, Note::MayBeCells), (is_list, Note::MayBeList), (text.is_empty(), Note::Empty)];
            notes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, note)| spellings.note(note));
            Ok(())
        })
    }

    /// The whole file without its last line end, unless it is one text in quotes.
    fn text(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let (text, has_cells) = (self.text, has_cells(self.text));
        let cell = || only(|_, emit| cells(text, layout, emit)).ok().filter(|_| has_cells);
        let printed = || {
            let is_bare = text.trim_start().starts_with(['"', '[']);
            literal::read(text, layout.shapes, layout.id, Dialect::File).ok().filter(|_| is_bare)
        };
        Ok(match self.is_csv().then(cell).flatten().and_then(|(cell, _)| cell).or_else(printed) {
            Some(value) => (parameter.image(&value), Vec::new()),
            None => {
                let notes = Vec::from_iter(cell().and_then(|(cell, _)| cell).map(|_| Note::MayBeCells));
                (characters(parameter, text.strip_suffix('\n').unwrap_or(text)), notes)
            }
        })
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
        Spellings::settle(|spellings| value::read_with(text, layout.shapes, layout.id, spellings)).or_else(|flaw| {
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

    /// Nothing in a file tells one column of CSV from lines that have quotes of their own.
    fn is_csv(self) -> bool {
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

fn characters(parameter: Parameter, text: &str) -> Image {
    let mut list = parameter.executable.list_argument(parameter.index);
    text.chars().for_each(|character| list.push(&i64::from(u32::from(character)).into()));
    list.finish()
}

/// Whether the text is one column of CSV whose cells are not simply its lines.
fn has_cells(text: &str) -> bool {
    let (mut rest, mut cutter, mut cells, mut differs) = (text, Cutter::new(Some(',')), Vec::new(), false);
    while !rest.is_empty() {
        cutter.cut(&mut rest, &mut cells);
        match cells[..] {
            [cell] if cell.0.starts_with('"') && cell.quoted().is_some() => differs = true,
            [cell] if !cell.0.contains('"') => differs |= cell.0.starts_with('\'') && is_formula(cell.0),
            _ => return false,
        }
    }
    differs
}

fn cells(text: &str, layout: &Layout, emit: Emit) -> Result<(), Flaw> {
    let (mut rest, mut cutter, mut cells, mut spellings) = (text, Cutter::new(None), Vec::new(), Spellings::default());
    while !rest.is_empty() {
        cutter.cut(&mut rest, &mut cells);
        emit(super::cell::read(cells[0], &layout.columns[0], true, layout.shapes, spellings.of(0))?);
    }
    Ok(())
}
