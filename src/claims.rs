//! Proves or refutes the lemmas and candidates of a file, or the goal of a TIP problem.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use specc_kernel::Certificate;
use specc_prover::{Monitor, Status, Verdict};

use crate::search::on_search_stack;
use crate::verify::Statement;
use crate::{Error, File, Result};

#[derive(Clone, Debug)]
pub struct Proofs {
    /// One for each claim, in the order of the source.
    pub verdicts: Vec<Verdict>,
    /// Covers the claims that were proved, if there are any. The kernel has checked it, and it is about this file.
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
        let (said, certificate) = on_search_stack(|| specc_prover::prove(self.module(), &mut clock))?;
        let Proofs { mut verdicts, certificate } = self.confirm(said, certificate.map(|it| it.to_bytes()))?;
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

    /// Whether no input meets the `requires` of the named function, as far as a short search can prove.
    /// Anything at all is then proved of it.
    pub fn has_empty_domain(&self, name: &str) -> bool {
        let module = self.module();
        // A TIP problem has premises, and to refute them is a way to prove it.
        self.problem.is_none()
            && module.signature(name).is_some_and(|signature| signature.requires.is_some())
            && on_search_stack(|| specc_prover::has_empty_domain(module, name)).unwrap_or(false)
    }

    /// Calls a claim proved exactly if the kernel accepts a proof of the code that it compiles to.
    fn confirm(&self, said: Vec<Verdict>, certificate: Option<Vec<u8>>) -> Result<Proofs> {
        let verified = certificate.as_deref().map(|bytes| Certificate::from_bytes(bytes)?.check()).transpose();
        let verified = verified.map_err(|reason| {
            Error::with_help(format!("a proof was found, but rejected: {reason}"), "prove fewer claims at a time")
        })?;
        let statements = Statement::all_of(self)?;
        let verdicts = statements.iter().zip(said).map(|(statement, Verdict { name, status })| {
            let status = match status {
                _ if verified.as_ref().is_some_and(|verified| statement.is_proved_by(verified)) => Status::Proved,
                Status::Proved => {
                    Status::Unknown("the search proved something else, which is a bug in specc".to_owned())
                }
                status => status,
            };
            Verdict { name, status }
        });
        let verdicts = verdicts.collect();
        let is_about_file = verified.is_some_and(|verified| {
            verified.claims().iter().all(|claim| statements.iter().any(|it| it.follows_from(verified.program(), claim)))
        });
        Ok(Proofs { verdicts, certificate: certificate.filter(|_| is_about_file) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_valid_proof_of_something_else_proves_nothing() {
        let file = |body| File::parse("test", &format!("lemma claim(n: Int) {{ {body} }}")).unwrap();
        let Proofs { verdicts, certificate } = file("n <= n + 1").prove(Duration::MAX, &mut |_| {}).unwrap();
        assert_eq!((&verdicts[0].status, certificate.is_some()), (&Status::Proved, true));
        for certificate in [certificate, None] {
            let confirmed = file("n <= n - 1").confirm(verdicts.clone(), certificate).unwrap();
            assert!(matches!(confirmed.verdicts[0].status, Status::Unknown(_)) && confirmed.certificate.is_none());
        }
    }
}
