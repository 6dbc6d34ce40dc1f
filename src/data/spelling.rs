//! Finds out how a column spells its dates or its amounts, where a cell alone can be read in two ways.

use rustc_hash::FxHashMap;

use super::flaw::{Flaw, Note};

/// What has been learnt of a file so far.
#[derive(Default)]
pub struct Spellings {
    /// Which of the two spellings all the cells of a column allow.
    allowed: FxHashMap<usize, [bool; 2]>,
    /// A doubt is no error yet, since a later cell may settle it.
    is_patient: bool,
    was_in_doubt: bool,
    notes: Vec<Note>,
}

/// The spelling of one column.
pub struct Spelling<'a> {
    all: &'a mut Spellings,
    column: usize,
}

/// Why a cell has no one reading.
pub enum Doubt {
    /// It has none in either spelling.
    Neither,
    /// It has one only in the spelling that other cells have ruled out.
    Other,
    Both,
}

impl Spellings {
    /// Reads a whole file, and reads it again if a cell came before the one that settles its spelling.
    pub fn settle<T>(mut read: impl FnMut(&mut Spellings) -> Result<T, Flaw>) -> Result<(T, Vec<Note>), Flaw> {
        let mut spellings = Spellings::patient();
        let mut outcome = read(&mut spellings)?;
        if spellings.was_in_doubt {
            drop(outcome);
            spellings = Spellings { allowed: spellings.allowed, ..Spellings::default() };
            outcome = read(&mut spellings)?;
        }
        Ok((outcome, spellings.notes))
    }

    pub fn patient() -> Spellings {
        Spellings { is_patient: true, ..Spellings::default() }
    }

    /// Any number will do that no other column has.
    pub fn of(&mut self, column: usize) -> Spelling<'_> {
        Spelling { all: self, column }
    }

    pub fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn note_any(&mut self, notes: impl IntoIterator<Item = Note>) {
        notes.into_iter().for_each(|note| self.note(note));
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

impl Spelling<'_> {
    /// Takes what a cell is in each spelling. Gives nothing if the choice is put off until the file is read again.
    pub fn choose<T: PartialEq>(self, [first, second]: [Option<T>; 2]) -> Result<Option<T>, Doubt> {
        if first == second {
            return first.map(Some).ok_or(Doubt::Neither);
        }
        let allowed = self.all.allowed.entry(self.column).or_insert([true; 2]);
        match (first.filter(|_| allowed[0]), second.filter(|_| allowed[1])) {
            (None, None) => Err(Doubt::Other),
            (Some(_), Some(_)) if self.all.is_patient => {
                self.all.was_in_doubt = true;
                Ok(None)
            }
            (Some(_), Some(_)) => Err(Doubt::Both),
            (first, second) => {
                *allowed = [first.is_some(), second.is_some()];
                Ok(first.or(second))
            }
        }
    }

    pub fn note(&mut self, note: Note) {
        self.all.note(note);
    }
}
