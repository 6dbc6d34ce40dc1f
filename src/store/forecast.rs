//! Checks a stored proof while the file that it is about is still being compiled.
//!
//! A spec's folder is named after its code, which is known only then. So the store also notes which folder a path led to
//! last time. That is a mere guess: the proof counts only if it turns out to be about the spec.

use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Origin, PairHeading, Shelf, Store, VERSION, digest, is_named_by_digest, pairs_in, read, write};
use crate::speedup::Unmatched;
use crate::{Function, Speedup};

pub(super) const NOTE: &str = "last";
const STACK_SIZE: usize = 8 << 20;

#[derive(Serialize, Deserialize)]
struct NoteHeading {
    key: String,
}

/// The check of the best pair in the noted folder. It yields nothing if there is none, or the kernel rejects it.
#[derive(Debug)]
pub(super) struct Forecast(Mutex<Receiver<(PairHeading, Unmatched)>>);

impl Store {
    /// This store for one function of one file, so that it can note where their proofs are.
    pub fn for_file(self, path: &Path, function: Option<&str>) -> Store {
        let name = |path| digest(format!("{path:?} {function:?}").as_bytes());
        let note = std::path::absolute(path).ok().map(|path| self.root.join(VERSION).join(name(path)));
        Store { note: note.map(|note| note.with_extension(NOTE)), ..self }
    }

    /// Starts the kernel on what was [noted](Store::for_file), so that the next run can begin with that program.
    pub fn looking_ahead(self) -> Store {
        let forecast = self.note.as_deref().and_then(|note| {
            let folder = note.with_file_name(read::<NoteHeading>(note)?.0.key);
            let (sender, receiver) = mpsc::channel();
            let check = move || {
                let pairs = is_named_by_digest(&folder).then(|| pairs_in(&folder))?;
                let best = pairs.into_iter().find(|pair| pair.origin() != Origin::Incremental)?;
                let unmatched = Unmatched::check(best.certificate, |_, _| true).ok()??;
                let code = unmatched.code().clone();
                sender.send((best.heading, unmatched)).ok()?;
                // A large input takes long enough to build for the native code to be ready when it is.
                Some(code.compile())
            };
            std::thread::Builder::new().name("kernel".to_owned()).stack_size(STACK_SIZE).spawn(check).ok()?;
            Some(Arc::new(Forecast(Mutex::new(receiver))))
        });
        Store { forecast, ..self }
    }

    /// The pair from looking ahead, once, if it is checked within `patience` and is about this spec.
    pub(crate) fn foreseen(&self, spec: &Function, patience: Duration) -> Option<Speedup> {
        let (heading, unmatched) = self.forecast.as_ref()?.0.lock().ok()?.recv_timeout(patience).ok()?;
        unmatched.of(spec, heading.description)
    }
}

impl Shelf<'_> {
    /// Notes that the store's file leads here. Without the note a run only starts later, so a failure is ignored.
    pub fn note_file(&self) {
        let Some((note, key)) = self.note.as_ref().zip(self.folder.file_name()) else { return };
        let key = key.to_string_lossy().into_owned();
        if read::<NoteHeading>(note).is_none_or(|(noted, _)| noted.key != key) {
            let _ = write(note, &NoteHeading { key }, &[]);
        }
    }
}
