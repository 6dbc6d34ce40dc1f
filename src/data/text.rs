//! Reads a file as it stands, for a text or a list of them.

use specc_jit::{Image, Sketch};

use super::Parameter;
use super::file::{File, Read};
use super::flaw::{Flaw, Note};
use super::layout::Layout;
use super::literal::{self, Dialect, opening};
use super::rows::{Cutter, is_formula, unguarded};

impl File<'_> {
    /// Its lines, unless it is a list of texts or one column of CSV.
    pub(super) fn texts(self, parameter: Parameter, layout: &Layout) -> Read<Image> {
        let text = self.text;
        if opening(text) == Some('[')
            && let Ok(read) = self.bracketed(parameter, layout)
        {
            return Ok(read);
        }
        let has_cells = has_cells(text);
        parameter.list(|spellings, emit| {
            if has_cells && self.is_csv() {
                cells(text).for_each(emit);
                return Ok(());
            }
            self.refuse_binary()?;
            text.split_terminator('\n').for_each(|line| emit(Sketch::Text(line.into())));
            let is_list = text.trim_start().strip_prefix('[').is_some_and(|rest| opening(rest) == Some('"'));
            let notes = [(has_cells, Note::MayBeCells), (is_list, Note::MayBeList), (text.is_empty(), Note::Empty)];
            spellings.note_any(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
            Ok(())
        })
    }

    /// All of it but the last line end, unless it is one printed text or one cell of CSV.
    pub(super) fn text(self, parameter: Parameter) -> Read<Image> {
        let text = self.text;
        let cell = cells(text).next().filter(|_| has_cells(text) && cells(text).nth(1).is_none());
        let is_cell = cell.is_some();
        let printed = || {
            let is_bare = text.trim_start().starts_with(['"', '[']);
            is_bare.then(|| literal::read(text, parameter.shapes, parameter.shape, Dialect::File).ok())?
        };
        if let Some(value) = cell.filter(|_| self.is_csv()).map(Into::into).or_else(printed) {
            return Ok((parameter.image(&value), Vec::new()));
        }
        self.refuse_binary()?;
        let notes = Vec::from_iter(is_cell.then_some(Note::MayBeCells));
        Ok((characters(parameter, text.strip_suffix('\n').unwrap_or(text)), notes))
    }

    /// Nothing else would notice that an archive is no text. In CSV, it may be what specc has written.
    fn refuse_binary(self) -> Result<(), Flaw> {
        match self.text.find('\0').filter(|_| !self.is_csv()) {
            Some(at) => Err(Flaw::new(at, "this is not text")),
            None => Ok(()),
        }
    }
}

pub fn characters(parameter: Parameter, text: &str) -> Image {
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

fn cells(mut rest: &str) -> impl Iterator<Item = Sketch<'_>> {
    let (mut cutter, mut cells) = (Cutter::new(None), Vec::new());
    std::iter::from_fn(move || {
        (!rest.is_empty()).then(|| {
            cutter.cut(&mut rest, &mut cells);
            Sketch::Text(unguarded(cells[0].text()))
        })
    })
}
