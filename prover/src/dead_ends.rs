//! Lets a search that was cut short go on from where it was, by leaving out the long attempts that failed before.

use specc_vm::FuncId;
use specc_vm::bits::BitWriter;

use crate::derive::Derivation;
use crate::meter::{MILLISECOND, Result};
use crate::optimize::Listener;
use crate::source::{Version, Workspace};

/// A shorter attempt is cheaper to repeat than to remember.
const MEMORABLE: u64 = 50 * MILLISECOND;

impl Workspace<'_> {
    /// Tries a derivation on one function of a version, unless that is known to lead nowhere.
    pub fn attempt_once(
        &mut self,
        listener: &Listener,
        derivation: &Derivation,
        version: &Version,
        host: FuncId,
        ticks: u64,
    ) -> Result<Option<Version>> {
        let mut attempt = BitWriter::new();
        attempt.text(derivation.name);
        attempt.bit(host == version.entry);
        self.program().extract(&[version.entry, host], &[]).0.encode(&mut attempt);
        let (attempt, started) = (attempt.into_bytes(), self.ticks());
        if (listener.is_dead_end)(&attempt) {
            return Ok(None);
        }
        let found = self.attempt(ticks, |workspace| (derivation.method)(workspace, version, host))?;
        if found.is_none() && self.ticks() - started > MEMORABLE {
            (listener.dead_end)(&attempt);
        }
        Ok(found)
    }
}
