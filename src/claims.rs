//! Proves or refutes the lemmas and candidates of a file, or the goal of a TIP problem.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use specc_kernel::Certificate;
use specc_prover::{Monitor, Status, Verdict};

use crate::search::on_search_stack;
use crate::{Error, File, Result};

#[derive(Clone, Debug)]
pub struct Proofs {
    /// One for each claim, in the order of the source.
    pub verdicts: Vec<Verdict>,
    /// Covers the claims that were proved, if there are any. The kernel has checked it.
    pub certificate: Option<Vec<u8>>,
}

/// Gives each claim the same time.
struct Clock<'a> {
    budget: Duration,
    started: Instant,
    claim: String,
    progress: &'a mut dyn FnMut(&str),
}

impl Monitor for Clock<'_> {
    fn tick(&mut self, _: u64) -> ControlFlow<()> {
        (self.progress)(&self.claim);
        if self.started.elapsed() >= self.budget { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&mut self, claim: &str) {
        (self.started, self.claim) = (Instant::now(), claim.to_owned());
    }
}

impl File {
    /// Spends at most `budget` on each claim. `progress` is told which one is being worked on.
    pub fn prove(&self, budget: Duration, progress: &mut dyn FnMut(&str)) -> Result<Proofs> {
        let mut clock = Clock { budget, started: Instant::now(), claim: String::new(), progress };
        let (mut verdicts, certificate) = on_search_stack(|| specc_prover::prove(self.module(), &mut clock))?;
        let certificate = certificate.map(|certificate| certificate.to_bytes());
        if let Some(Err(reason)) = certificate.as_deref().map(|bytes| Certificate::from_bytes(bytes)?.check()) {
            return Err(Error::with_help(
                format!("a proof was found, but rejected: {reason}"),
                "prove fewer claims at a time",
            ));
        }
        let claims = self.claims();
        verdicts.retain(|verdict| claims.iter().any(|claim| claim.name == verdict.name));
        if self.problem.as_ref().is_some_and(|problem| problem.may_have_axioms) {
            for verdict in verdicts.iter_mut().filter(|verdict| matches!(verdict.status, Status::Refuted(_))) {
                verdict.status = Status::Unknown(
                    "it fails on some input, but the assertions may be meant to rule that out".to_owned(),
                );
            }
        }
        Ok(Proofs { verdicts, certificate })
    }
}
