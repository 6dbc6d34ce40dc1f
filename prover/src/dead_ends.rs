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

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::ops::ControlFlow;

    use specc_lang::Module;

    use super::*;
    use crate::Prover;
    use crate::certify::Spec;
    use crate::derive::DERIVATIONS;
    use crate::meter::Meter;

    #[test]
    fn a_long_failure_is_not_repeated_on_the_same_code_under_any_name() {
        let (in_vain, known) = (
            |workspace: &mut Workspace, _: &Version, _| workspace.tick(2 * MEMORABLE as usize).map(|()| None),
            RefCell::new(Vec::new()),
        );
        let listener = Listener {
            found: &|_| {},
            stage: &|_| {},
            is_dead_end: &|attempt| known.borrow().contains(&attempt.to_vec()),
            dead_end: &|attempt| known.borrow_mut().push(attempt.to_vec()),
        };
        let is_tried = |name: &str, body: &str| {
            let module = Module::parse("test", &format!("spec {name}(n: Int) -> Int {{ {body} }}")).unwrap();
            let (mut workspace, spec) =
                Spec::load(Prover::new(Meter::new(&|_| ControlFlow::Continue(()))), &module, name).unwrap();
            let version = spec.as_version(&mut workspace).unwrap().unwrap();
            let derivation = Derivation { method: in_vain, ..DERIVATIONS[0] };
            workspace.attempt_once(&listener, &derivation, &version, version.entry, u64::MAX).unwrap();
            workspace.ticks() > MEMORABLE
        };
        assert_eq!([is_tried("f", "n + 1"), is_tried("g", "n + 1"), is_tried("f", "n + 2")], [true, false, true]);
    }
}
