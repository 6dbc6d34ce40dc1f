//! Decides the lemmas and candidates of a file: tests each and tries to prove it, by turns and with growing effort.

mod candidate;
mod generic;
#[cfg(test)]
mod mutants;

use specc_kernel::{Claim, Op, Term};
use specc_lang::{Item, ItemKind, Module};
use specc_logic::{Fact, Result, Stop, contained};
use specc_program::Workspace;
use specc_solver::{LAST_ROUND, Prover};
use specc_vm::FuncId;

use crate::explain::describe_stuck;
use crate::refutation::Refuter;
use crate::statement::prove_claim;
use crate::{Bounds, Status, why_not_halting};

const OUT_OF_TIME: &str = "the search ran out of time";

/// A claim may be about what a constant holds. A list of more symbols is too deep for the kernel.
const LARGEST_UNFOLDED: u32 = 3_900;

/// What was proved, or why nothing was.
type Decided<T = (Claim, Fact)> = std::result::Result<T, Status>;

/// A proof or a refutation, if either was found.
type Settled = Option<Decided<Fact>>;

fn unknown<T>(reason: impl Into<String>) -> Result<Decided<T>> {
    Ok(Err(Status::Unknown(reason.into())))
}

/// Proves a claim about a function by way of its derived versions, which only a higher layer can make.
type Deriver = fn(&mut Workspace, FuncId, Term, IsFalse) -> Result<Option<Fact>>;

/// Is shown the claim as it reads for each version, and ends the attempt if it finds that false.
pub type IsFalse<'a> = &'a mut dyn FnMut(&Workspace, Term) -> Result<bool>;

/// What the claims of one file leave for those after them.
pub struct Claims<'m> {
    pub workspace: Workspace<'m>,
    module: &'m Module,
    bounds: Bounds,
    prove_by_deriving: Deriver,
    /// The proved lemmas that have type parameters.
    generic: Vec<(String, FuncId)>,
}

impl<'m> Claims<'m> {
    pub fn new(mut prover: Prover<'m>, module: &'m Module, prove_by_deriving: Deriver) -> Claims<'m> {
        prover.largest_unfolded = LARGEST_UNFOLDED;
        let workspace = Workspace::new(prover, module.clone());
        Claims { workspace, module, bounds: Bounds::default(), prove_by_deriving, generic: Vec::new() }
    }

    pub fn decide(&mut self, item: &Item) -> Decided {
        let outcome = contained(|| match &item.kind {
            ItemKind::Candidate { spec, within } => self.candidate(&item.name, spec, within.as_deref()),
            _ => self.lemma(item),
        });
        outcome.unwrap_or_else(|stop| Err(Status::Unknown(stop.reason().unwrap_or(OUT_OF_TIME.to_owned()))))
    }

    fn lemma(&mut self, item: &Item) -> Result<Decided> {
        let body = self.workspace.load(&[&item.name])?[0];
        let fact = match self.establish((&item.name, body), self.workspace.general_call(body))? {
            Ok(fact) => fact,
            Err(status) => return Ok(Err(status)),
        };
        let claim = Claim::Lemma { body };
        let Some(proof) = prove_claim(&self.workspace, &claim, vec![fact])? else {
            return unknown("its `requires` is not proved to halt");
        };
        self.generic.extend(item.generic.then(|| (item.name.clone(), body)));
        Ok(Ok((claim, proof)))
    }

    /// Proves a formula over the parameters of `subject`, assuming its domain. A lemma is also learned.
    fn establish(&mut self, (name, subject): (&str, FuncId), formula: Term) -> Result<Decided<Fact>> {
        let workspace = &mut self.workspace;
        let domain = workspace.declared_domain(subject);
        let claim = workspace.provided(domain, formula);
        workspace.stand_in_for_opaque(claim);
        let mut refuter = Refuter::new(workspace, name, subject, claim);
        if let Some(status) = refuter.search(workspace, 0)? {
            return Ok(Err(status));
        }
        for f in workspace.functions_in(formula) {
            workspace.prepare_library(f)?;
            if workspace.halts_on(f, domain)?.is_none() {
                let reason = Status::Unknown(why_not_halting(workspace, f)?);
                let refuted = (1..=LAST_ROUND).find_map(|stage| refuter.search(workspace, stage).ok()?);
                return Ok(Err(refuted.unwrap_or(reason)));
            }
        }
        // A spec is written to be derived from, as few lemmas are.
        let deriving_round = if workspace.op(formula) == Op::Eq { 1 } else { 2 };
        workspace.take_stuck();
        let go_back = workspace.lemmas_so_far();
        let outcome = self.settle(subject, claim, refuter, deriving_round);
        let workspace = &self.workspace;
        go_back(workspace);
        let reason = match outcome {
            Ok(Some(Ok(fact))) => {
                workspace.unwatched(|| match workspace.callee(formula) {
                    Some(lemma) if lemma == subject => workspace.learn_lemma(lemma, fact.clone()),
                    _ => Ok(()),
                })?;
                return workspace.inside(fact, domain).map(Ok);
            }
            Ok(Some(Err(status))) => return Ok(Err(status)),
            Ok(None) => "no proof was found",
            Err(Stop::Cancelled) => OUT_OF_TIME,
            Err(stop) => return Err(stop),
        };
        let Some(stuck) = workspace.take_stuck() else { return unknown(reason) };
        unknown(format!("{reason}\n{}", workspace.unwatched(|| describe_stuck(workspace, subject, &stuck))?))
    }

    fn settle(&mut self, subject: FuncId, claim: Term, mut refuter: Refuter, deriving_round: usize) -> Result<Settled> {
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
            if round == deriving_round {
                let mut verdict = None;
                let mut is_false = |workspace: &Workspace, restated| {
                    verdict = refuter.search_restated(workspace, restated)?;
                    Ok(verdict.is_some())
                };
                let fact =
                    with_stuck_kept(workspace, |it| (self.prove_by_deriving)(it, subject, claim, &mut is_false))?;
                if let Some(decided) = fact.map(Ok).or(verdict.map(Err)) {
                    return Ok(Some(decided));
                }
            }
        }
        Ok(None)
    }
}

/// Does some proving whose stuck cases are not the claim's own.
fn with_stuck_kept<T>(workspace: &mut Workspace, prove: impl FnOnce(&mut Workspace) -> T) -> T {
    let stuck = workspace.take_stuck();
    let outcome = prove(workspace);
    workspace.take_stuck();
    stuck.into_iter().for_each(|stuck| workspace.keep_stuck(stuck));
    outcome
}
