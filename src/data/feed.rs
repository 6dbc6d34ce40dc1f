//! Reads the elements of a list a line at a time, as a file of them would be read.

use specc_jit::Sketch;
use specc_lang::{Diagnostic, ShapeId, Shapes};
use specc_vm::Value;

use super::file::File;
use super::flaw::{Flaw, Note, line_number, offset};
use super::header::{self, Blanks};
use super::layout::{Form, Layout};
use super::rows::is_remark;
use super::spelling::Spellings;
use super::table::{self, Table, Top};
use super::value;

pub struct Feed<'a> {
    layout: Layout<'a>,
    table: Option<Box<Table<'a>>>,
    /// It cannot look ahead, so a cell must have one reading when it comes.
    spellings: Spellings,
    /// Lines that may be a header, or a row with an open quote.
    held: String,
    /// The number of the first of them.
    first: usize,
    /// What is wrong with them if no more follow.
    unfinished: Option<Flaw>,
    has_begun: bool,
    blanks: Blanks,
    /// The line of the latest row, if that looks like a total.
    total: Option<usize>,
    notes_told: usize,
}

impl<'a> Feed<'a> {
    pub fn new(shapes: &'a Shapes, element: ShapeId) -> Feed<'a> {
        Feed {
            layout: Layout::of(shapes, element, false),
            table: None,
            spellings: Spellings::default(),
            held: String::new(),
            first: 1,
            unfinished: None,
            has_begun: false,
            blanks: Blanks::default(),
            total: None,
            notes_told: 0,
        }
    }

    /// The element that ends on this line, if one does.
    pub fn take(&mut self, (name, number): (&str, usize), line: &str) -> Result<Option<Value>, Diagnostic> {
        if self.layout.is_text() {
            return Ok(Some(Sketch::Text(line.into()).into()));
        } else if self.held.is_empty() {
            self.first = number;
        }
        let (start, mut held) = (self.held.len(), std::mem::take(&mut self.held));
        held.extend([line, "\n"]);
        let element = match self.table {
            Some(_) => self.row(&held, 0),
            None => self.outside_a_table(&held, start),
        };
        let element = element.map_err(|flaw| self.diagnose(name, &held, flaw))?;
        if element.is_some() {
            self.blanks.row();
            (self.has_begun, self.unfinished) = (true, None);
        }
        if self.unfinished.is_none() && (self.has_begun || self.table.is_some()) {
            held.clear();
        }
        self.held = held;
        Ok(element)
    }

    /// Notes what only the end shows. Fails if the input has ended before its first row, or within a row.
    pub fn end(&mut self, name: &str) -> Result<(), Diagnostic> {
        self.spellings.note_any(self.blanks.note().into_iter().chain(self.total.map(Note::MayBeTotal)));
        self.unfinished.take().map_or(Ok(()), |flaw| Err(self.diagnose(name, &self.held, flaw)))
    }

    /// What has been skipped since it was last asked.
    pub fn notes(&mut self, name: &str) -> Vec<String> {
        let notes = self.spellings.notes();
        notes[std::mem::replace(&mut self.notes_told, notes.len())..].iter().map(|note| note.about(name)).collect()
    }

    /// The newest line starts at this offset.
    fn outside_a_table(&mut self, held: &str, start: usize) -> Result<Option<Value>, Flaw> {
        let (layout, line) = (&self.layout, held[start..].trim_end());
        if !layout.is_plain() && value::is_opened_by(line, layout) && self.unfinished.is_none() {
            self.spellings.note_any(header::titles(&held[..start]));
            let element = value::read_with(line, layout.shapes, layout.id, &mut self.spellings);
            return element.map(Some).map_err(|flaw| flaw.after(start));
        } else if !layout.is_plain() && !self.has_begun {
            return self.top_of_a_table(held);
        } else if header::is_blank(line) || is_remark(line.trim_start()) {
            if header::is_blank(line) && layout.form != Form::Fields && self.has_begun {
                self.blanks.skip(|| self.first);
            }
            return Ok(None);
        }
        let file = File { name: "", text: line, picks: &[], as_text: false };
        let element = file.single(layout).map(|(element, _)| element).map_err(|flaw| flaw.after(start));
        if self.has_begun { element.map(Some) } else { self.top_of_numbers(held, line, element) }
    }

    fn top_of_a_table(&mut self, held: &str) -> Result<Option<Value>, Flaw> {
        // It is too early to tell whether blank lines are a `None` each, or stand above values that are written out.
        let is_open = self.layout.is_one_column() && !self.layout.is_named() && self.layout.columns[0].may_be_empty;
        let blank_lines = if is_open { held.len() - held.trim_start_matches('\n').len() } else { 0 };
        if blank_lines == held.len() {
            self.blanks.skip(|| self.first);
            return Ok(None);
        }
        match Table::open(held, &self.layout, &mut self.spellings)? {
            Top::Of(table, body) => {
                self.table = Some(table);
                self.row(held, body.max(blank_lines))
            }
            Top::Unfinished(flaw) => {
                let has_only_remarks = held.lines().all(|line| line.trim().is_empty() || is_remark(line));
                self.unfinished = flaw.filter(|_| !self.layout.is_named() || !has_only_remarks);
                Ok(None)
            }
        }
    }

    /// Lines of words are held until a row follows, which shows whether they are a header.
    fn top_of_numbers(&mut self, held: &str, line: &str, element: Result<Value, Flaw>) -> Result<Option<Value>, Flaw> {
        let mut lines = (1..).zip(held.lines().map(str::trim_end)).filter(|(_, it)| !header::is_void(it)).peekable();
        let is_row = |(_, line): &(usize, &str)| !is_remark(line);
        let may_be_header = header::is_wordy(line) && !line.starts_with(['[', '{']);
        match element {
            Err(flaw) if may_be_header && lines.clone().filter(is_row).count() <= header::MOST => {
                self.unfinished.get_or_insert(flaw);
                Ok(None)
            }
            element => {
                let headers = header::take(held, &mut lines, &self.layout)?;
                // A line that was held and is no header is a row with a mistake.
                if let Some(flaw) = self.unfinished.take().filter(|_| lines.filter(is_row).count() > 1) {
                    return Err(flaw);
                }
                self.spellings.note_any(headers.into_iter().map(|(number, it)| Note::Header(number, it.to_owned())));
                element.map(Some)
            }
        }
    }

    /// The first row from this offset on that holds an element.
    fn row(&mut self, held: &str, start: usize) -> Result<Option<Value>, Flaw> {
        let (table, mut rest) = (self.table.as_mut().expect("its top has been read"), &held[start..]);
        let mut cells = Vec::new();
        self.unfinished = None;
        while !rest.is_empty() {
            let row = table.cut(&mut rest, &mut cells);
            let start = offset(held, row);
            match table.row(held, row, &cells, &mut self.spellings) {
                // A quote that is still open has taken the line end too.
                Err(flaw) if start + row.len() == held.len() => self.unfinished = Some(flaw),
                Ok(None) if table.is_gap(row) => self.blanks.skip(|| self.first - 1 + line_number(held, start)),
                Ok(None) => {}
                element => {
                    self.total = table::is_total(cells[0]).then(|| self.first - 1 + line_number(held, start));
                    return Ok(element?.map(Value::from));
                }
            }
        }
        Ok(None)
    }

    fn diagnose(&self, name: &str, held: &str, mut flaw: Flaw) -> Diagnostic {
        if flaw.column.is_none() {
            let number = self.first - 1 + line_number(held, held.floor_char_boundary(flaw.at));
            flaw.message = format!("line {number}: {}", flaw.message);
        }
        on_line((name, self.first), held, flaw)
    }
}

/// Points at a flaw in some lines of a stream, of which nothing else is kept.
fn on_line((name, number): (&str, usize), lines: &str, flaw: Flaw) -> Diagnostic {
    flaw.after(number - 1).diagnose(name, &("\n".repeat(number - 1) + lines))
}

/// Points an error at a line of a stream.
pub fn blame(place: (&str, usize), line: &str, error: Diagnostic) -> Diagnostic {
    on_line(place, line, Flaw { help: error.help, ..Flaw::new(0, error.message) })
}
