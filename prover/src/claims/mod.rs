//! Decides the lemmas and candidates of a file: tests each and tries to prove it, by turns and with growing effort.

mod candidate;
mod counterexample;
mod deriving;
mod domains;
mod explain;
mod generic;
#[cfg(test)]
mod mutants;

use specc_kernel::{Claim, Op, Term};
use specc_lang::{Item, ItemKind, Module};
use specc_vm::FuncId;

use crate::auto::LAST_ROUND;
use crate::bounds::Bounds;
use crate::logic::Fact;
use crate::meter::{Result, Stop, contained};
use crate::source::Workspace;
use crate::{Prover, Status};
use counterexample::Refuter;
pub use domains::has_empty_domain;

const OUT_OF_TIME: &str = "the search ran out of time";

/// A claim may be about what a constant holds. A list of more symbols is too deep for the kernel.
const LARGEST_UNFOLDED: u32 = 3_900;

/// What was proved, or why nothing was.
type Outcome<T = (Claim, Fact)> = std::result::Result<T, Status>;

fn unknown<T>(reason: impl Into<String>) -> Result<Outcome<T>> {
    Ok(Err(Status::Unknown(reason.into())))
}

/// What the claims of one file leave for those after them.
pub struct Claims<'m> {
    pub workspace: Workspace<'m>,
    module: &'m Module,
    bounds: Bounds,
    /// The proved lemmas that have type parameters.
    generic: Vec<(String, FuncId)>,
}

impl<'m> Claims<'m> {
    pub fn new(mut prover: Prover<'m>, module: &'m Module) -> Claims<'m> {
        prover.largest_unfolded = LARGEST_UNFOLDED;
        let workspace = Workspace::new(prover, module.clone());
        Claims { workspace, module, bounds: Bounds::default(), generic: Vec::new() }
    }

    pub fn decide(&mut self, item: &Item) -> Outcome {
        let outcome = contained(|| match &item.kind {
            ItemKind::Candidate { spec, within } => self.candidate(&item.name, spec, within.as_deref()),
            _ => self.lemma(item),
        });
        outcome.unwrap_or_else(|stop| Err(Status::Unknown(stop.reason().unwrap_or(OUT_OF_TIME.to_owned()))))
    }

    fn lemma(&mut self, item: &Item) -> Result<Outcome> {
        let body = self.workspace.load(&[&item.name])?[0];
        let fact =
            match self.establish((&item.name, body), self.workspace.call(body, &self.workspace.parameters(body)))? {
                Ok(fact) => fact,
                Err(status) => return Ok(Err(status)),
            };
        let claim = Claim::Lemma { body };
        let Some(proof) = self.workspace.prove_claim(&claim, vec![fact])? else {
            return unknown("its `requires` is not proved to halt");
        };
        self.generic.extend(item.generic.then(|| (item.name.clone(), body)));
        Ok(Ok((claim, proof)))
    }

    /// Proves a formula over the parameters of `subject`, assuming its domain, and learns it.
    fn establish(&mut self, (name, subject): (&str, FuncId), formula: Term) -> Result<Outcome<Fact>> {
        let workspace = &mut self.workspace;
        let domain = workspace.declared_domain(subject);
        let claim = workspace.provided(domain, formula);
        workspace.stand_in_for_opaque(claim);
        let mut refuter = Refuter::new(name, subject, claim);
        if let Some(status) = refuter.search(workspace, 0)? {
            return Ok(Err(status));
        }
        for f in workspace.functions_in(formula) {
            workspace.prepare_library(f)?;
            if workspace.halts_on(f, domain)?.is_none() {
                let reason = Status::Unknown(workspace.why_not_halting(f)?);
                return Ok(Err((1..=2).find_map(|stage| refuter.search(workspace, stage).ok()?).unwrap_or(reason)));
            }
        }
        let is_candidate = workspace.op(formula) == Op::Eq;
        workspace.take_stuck();
        let go_back = workspace.lemmas_so_far();
        let outcome = self.settle(subject, claim, refuter, is_candidate);
        let workspace = &self.workspace;
        go_back(workspace);
        let reason = match outcome {
            Ok(Some(Ok(fact))) => {
                workspace.unwatched(|| match workspace.callee(formula) {
                    Some(lemma) if lemma == subject => workspace.learn_lemma(lemma, fact.clone()),
                    // What a candidate returns is best said by its spec.
                    _ => workspace.learn_directed(&fact),
                })?;
                return workspace.inside(fact, domain).map(Ok);
            }
            Ok(Some(Err(status))) => return Ok(Err(status)),
            Ok(None) => "no proof was found",
            Err(Stop::Cancelled) => OUT_OF_TIME,
            Err(stop) => return Err(stop),
        };
        match workspace.take_stuck() {
            Some(stuck) => {
                unknown(format!("{reason}\n{}", workspace.unwatched(|| workspace.describe_stuck(subject, &stuck))?))
            }
            None => unknown(reason),
        }
    }

    fn settle(
        &mut self,
        subject: FuncId,
        claim: Term,
        mut refuter: Refuter,
        is_candidate: bool,
    ) -> Result<Option<Outcome<Fact>>> {
        // A spec is written to be derived from, as few lemmas are.
        let deriving_round = if is_candidate { 1 } else { 2 };
        for round in 1..=LAST_ROUND {
            if round == 2 {
                self.specialise_lemmas_for(claim)?;
            }
            let workspace = &mut self.workspace;
            if let Some(fact) = workspace.prove_in_round(claim, round)? {
                return Ok(Some(Ok(fact)));
            }
            if let Some(status) = refuter.search(workspace, round)? {
                return Ok(Some(Err(status)));
            }
            if round == deriving_round
                && let Some(fact) =
                    workspace.with_stuck_kept(|workspace| workspace.prove_by_deriving(subject, claim))?
            {
                return Ok(Some(Ok(fact)));
            }
        }
        Ok(None)
    }
}

impl Workspace<'_> {
    pub fn declared_domain(&self, f: FuncId) -> Term {
        self.domain(f).unwrap_or(self.bool(true))
    }

    /// From a fact that assumes the domain, to the implication.
    pub fn provided_that(&self, domain: Term, fact: Fact) -> Result<Fact> {
        if self.as_bool(domain) == Some(true) {
            return Ok(fact);
        }
        let case = |holds| self.branch(self.implies(domain, fact.left()), self.assume((domain, holds))?);
        self.by_cases(domain, self.transitive(case(true)?, fact.clone())?, case(false)?)
    }

    /// Learns what a proved lemma says. Its call alone would match nothing, and unfolds only inside its domain.
    pub fn learn_lemma(&self, lemma: FuncId, fact: Fact) -> Result<()> {
        let Some(requires) = self.program()[lemma].requires else { return self.learn(&fact) };
        let statement = self.implies(self.equations(requires)?.value, self.equations(lemma)?.value);
        self.learn(&self.prove_from(vec![fact.clone()], statement)?.unwrap_or(fact))
    }

    /// Does some proving whose stuck cases are not the claim's own.
    fn with_stuck_kept<T>(&mut self, prove: impl FnOnce(&mut Self) -> T) -> T {
        let stuck = self.take_stuck();
        let outcome = prove(self);
        self.take_stuck();
        stuck.into_iter().for_each(|stuck| self.keep_stuck(stuck));
        outcome
    }
}
