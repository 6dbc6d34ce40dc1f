//! Reads the rows of a table: CSV, or the same with tabs or semicolons.

use specc_jit::Sketch;
use specc_lang::Shape;

use super::flaw::{Flaw, Note, excerpt, line_number, offset};
use super::header::{self, Blanks, Names};
use super::layout::{Column, Form, Layout};
use super::rows::{self, Cell, Cutter, is_remark};
use super::spelling::Spellings;
use super::{Emit, cell, number};

/// A table whose top has been read.
pub struct Table<'a> {
    layout: Layout<'a>,
    cutter: Cutter,
    /// Those of the header, if the columns go by name.
    names: Names,
    /// The cells that a row must have.
    width: usize,
    /// With the empty ones that may follow. It is known from the first row on.
    padded_width: Option<usize>,
}

/// What the top of a text turns out to be.
pub enum Top<'a> {
    /// A table, whose rows start at this offset.
    Of(Box<Table<'a>>, usize),
    /// More lines could still make it one. If none follow, this is what is wrong, unless there is nothing at all.
    Unfinished(Option<Flaw>),
}

pub fn read(text: &str, layout: &Layout, spellings: &mut Spellings, emit: Emit) -> Result<(), Flaw> {
    let (mut table, start) = match Table::open(text, layout, spellings)? {
        Top::Of(table, start) => (table, start),
        Top::Unfinished(Some(flaw)) => return Err(flaw),
        Top::Unfinished(None) => {
            spellings.note(Note::Empty);
            return Ok(());
        }
    };
    // Where a blank line is a `None` or an empty list, the last may be one too.
    let is_end_loose = !layout.is_ragged() && !matches!(layout.shapes[layout.columns[0].declared], Shape::Option(_));
    let mut rest = if is_end_loose { text[start..].trim_end_matches('\n') } else { &text[start..] };
    let (mut cells, mut blanks, mut last) = (Vec::new(), Blanks::default(), None);
    while !rest.is_empty() {
        let row = table.cut(&mut rest, &mut cells);
        match table.row(text, row, &cells, spellings)? {
            Some(element) => {
                emit(element);
                blanks.row();
                last = Some(cells[0]);
            }
            None if table.is_gap(row) => blanks.skip(|| line_number(text, offset(text, row))),
            None => {}
        }
    }
    let total =
        last.filter(|&cell| is_total(cell)).map(|cell| Note::MayBeTotal(line_number(text, offset(text, cell.0))));
    let notes = [blanks.note(), total, last.is_none().then_some(Note::Empty)];
    spellings.note_any(notes.into_iter().flatten());
    Ok(())
}

/// Whether a last row that starts so may be the sum of the others.
pub fn is_total(cell: Cell) -> bool {
    ["total", "sum", "grand total"].iter().any(|word| cell.text().trim().eq_ignore_ascii_case(word))
}

impl<'a> Table<'a> {
    /// What it skips is noted only once it has found the table.
    pub fn open(text: &str, layout: &Layout<'a>, spellings: &mut Spellings) -> Result<Top<'a>, Flaw> {
        if !layout.is_named() {
            return Table::open_unnamed(text, layout, spellings);
        }
        let mut layout = layout.clone();
        let found = match header::find(text, &mut layout.columns)? {
            Ok(found) => found,
            Err(flaw) => return Ok(Top::Unfinished(flaw)),
        };
        spellings.note_any(header::titles(&text[..found.row.start]));
        let width = found.names.all.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let table = Table { layout, cutter: found.cutter, names: found.names, width, padded_width: None };
        Ok(Top::Of(Box::new(table), found.row.end))
    }

    /// The table starts at the first line that reads as a row. Only words may stand above it.
    fn open_unnamed(text: &str, layout: &Layout<'a>, spellings: &mut Spellings) -> Result<Top<'a>, Flaw> {
        let width = layout.columns.iter().map(|column| column.position + 1).max().unwrap_or(1);
        let separator = match rows::separator(text) {
            _ if layout.is_one_column() => None,
            None if layout.is_ragged() => Some(','),
            None if width > 1 => Some(' '),
            found => found,
        };
        let (cutter, names) = (Cutter::new(separator), Names::default());
        let mut table = Table { layout: layout.clone(), cutter, names, width, padded_width: None };
        let (mut rest, mut cells, mut headers) = (text, Vec::new(), Vec::<(&str, Flaw)>::new());
        let mut start = 0;
        while !rest.is_empty() {
            let row = table.cut(&mut rest, &mut cells);
            if let Some((header, _)) = headers.last().filter(|_| layout.is_one_column()) {
                header::refuse_columns(text, header, row)?;
            }
            table.padded_width = None;
            match table.row(text, row, &cells, &mut Spellings::patient()) {
                Ok(None) => {}
                Ok(Some(_)) => {
                    spellings.note_any(header::titles(&text[..offset(text, row)]));
                    if layout.form != Form::Cell && layout.columns.iter().all(Column::is_text) && headers.is_empty() {
                        spellings.note(Note::MayBeHeader);
                    }
                    return Ok(Top::Of(Box::new(table), start));
                }
                Err(flaw) if cells.iter().any(|cell| cell.is_unclosed()) => return Ok(Top::Unfinished(Some(flaw))),
                Err(flaw) if headers.len() < header::MOST && table.is_header(row, &cells) => {
                    headers.push((row, flaw));
                    start = text.len() - rest.len();
                }
                Err(flaw) => return Err(flaw),
            }
        }
        Ok(Top::Unfinished(headers.into_iter().next().map(|(_, flaw)| flaw)))
    }

    pub fn cut<'t>(&mut self, rest: &mut &'t str, cells: &mut Vec<Cell<'t>>) -> &'t str {
        let row = self.cutter.cut(rest, cells);
        if self.cutter.separator() == Some(' ') && !row.trim().is_empty() {
            cells.retain(|cell| !cell.0.is_empty());
        } else if self.cutter.separator().is_none() && !self.layout.columns[0].is_text() {
            cells[0].0 = cells[0].0.trim_end_matches(rows::SEPARATORS);
        } else if self.names.are_spaced {
            cells[1..].iter_mut().for_each(|Cell(cell)| *cell = cell.strip_prefix(' ').unwrap_or(cell));
        }
        row
    }

    /// Gives nothing for a blank line or a remark. The row and its cells are parts of `text`.
    pub fn row<'t>(
        &mut self,
        text: &str,
        row: &str,
        cells: &[Cell<'t>],
        spellings: &mut Spellings,
    ) -> Result<Option<Sketch<'t>>, Flaw> {
        if cells.iter().all(|cell| cell.is_blank()) && !self.is_value_when_blank(row, cells) {
            return Ok(None);
        }
        match self.element(text, row, cells, spellings) {
            // A text may start as a remark does, so a flaw further on is one of a row.
            Err(flaw) if is_remark(row) && flaw.at == offset(text, row) && !row.contains('\n') => Ok(None),
            element => element.map(Some),
        }
    }

    /// Whether a row that gave nothing may have been meant as one with its values missing.
    pub fn is_gap(&self, row: &str) -> bool {
        !is_remark(row) && (self.width == 1 || !row.trim().is_empty())
    }

    fn is_value_when_blank(&self, row: &str, cells: &[Cell]) -> bool {
        let may_be_empty = self.layout.columns.iter().all(|column| column.may_be_empty);
        match cells {
            [_] if self.width > 1 => false,
            // This is what a spreadsheet writes for an empty cell in a single column.
            [_] => may_be_empty || row == header::EMPTY_CELL,
            _ => may_be_empty,
        }
    }

    fn element<'t>(
        &mut self,
        text: &str,
        row: &str,
        cells: &[Cell<'t>],
        spellings: &mut Spellings,
    ) -> Result<Sketch<'t>, Flaw> {
        if let Some(Cell(cell)) = cells.iter().find(|cell| cell.is_unclosed()) {
            return Err(Flaw::new(offset(text, cell), "this quote is never closed")
                .with_help("write a quote within a cell twice, and put the whole cell in quotes"));
        }
        if !self.layout.is_ragged() {
            self.check_width(cells).map_err(|flaw| flaw.after(offset(text, row)))?;
        }
        let Table { layout, names, .. } = &*self;
        let mut read = |index: usize, column: &Column| {
            let (cell, spelling) = (cells[index], spellings.of(column.position));
            cell::read(cell, column, !names.are_quoted, layout.shapes, spelling).map_err(|flaw| {
                let name = || names.all.get(index).map_or((index + 1).to_string(), |it| format!("`{}`", excerpt(it)));
                flaw.after(offset(text, cell.0)).in_column(name)
            })
        };
        let mut parts = Vec::with_capacity(layout.columns.len());
        if layout.is_ragged() {
            let column = &layout.columns[0];
            let counts = |cell: &Cell| if column.may_be_empty { !row.is_empty() } else { !cell.is_blank() };
            for index in 0..cells.iter().rposition(counts).map_or(0, |last| last + 1) {
                parts.push(read(index, column)?);
            }
        } else {
            for column in &layout.columns {
                parts.push(read(column.position, column)?);
            }
        }
        Ok(layout.assemble(parts))
    }

    /// A cell too many or too few would move the others into the wrong columns.
    fn check_width(&mut self, cells: &[Cell]) -> Result<(), Flaw> {
        let named = self.width.max(self.names.all.len());
        let padded = *self.padded_width.get_or_insert(named.max(cells.len()));
        let is_open_ended = self.layout.is_picked && !self.layout.is_named();
        let is_surplus = |extra: &[Cell]| cells.len() > padded || !extra.iter().all(|cell| cell.is_blank());
        let flaw = || Flaw::new(0, format!("expected {} cells in this row, found {}", self.width, cells.len()));
        match cells.get(named..) {
            _ if cells.len() < self.width => Err(flaw()),
            Some(extra) if !is_open_ended && is_surplus(extra) => {
                Err(flaw().with_help("put a cell in quotes if it holds the separator"))
            }
            _ => Ok(()),
        }
    }

    /// It has words, and nothing that was meant as a value where one is wanted.
    fn is_header(&self, row: &str, cells: &[Cell]) -> bool {
        let is_meant = |column: &Column| {
            let text = cells.get(column.position).map(|cell| cell.text()).unwrap_or_default();
            let (_, word) = number::sign(text.trim());
            let has_parts = !matches!(column.shape, Shape::Int | Shape::Bool | Shape::Date | Shape::Cents);
            let parsed = || cell::parse(word, self.layout.shapes, column.content, Spellings::patient().of(0));
            !column.is_text()
                && (word.trim_start_matches(|it: char| !it.is_alphanumeric()).starts_with(char::is_numeric)
                    || has_parts && word.contains(['(', '[', '{'])
                    || parsed().is_ok())
        };
        let is_title = cells.len() > 1 && cells[1..].iter().all(|cell| cell.is_blank());
        let lacks_a_value = |it: &Column| !it.may_be_empty && cells.get(it.position).is_some_and(|it| it.is_blank());
        header::is_wordy(row)
            && !self.layout.columns.iter().any(is_meant)
            && (is_title || !self.layout.columns.iter().any(lacks_a_value))
    }
}
