//! Decides the lemmas and candidates of a file: tests each and tries to prove it, by turns and with growing effort.

mod counterexample;
mod explain;
#[cfg(test)]
mod mutants;

use rustc_hash::FxHashSet;
use specc_kernel::{Claim, Op, Rule, Term};
use specc_lang::{Item, ItemKind};
use specc_vm::{FuncId, Int, Type};

use crate::Status;
use crate::auto::LAST_ROUND;
use crate::bounds::Bounds;
use crate::derive::DERIVATIONS;
use crate::logic::{Fact, Rewrite};
use crate::meter::{MILLISECOND, Result, Stop};
use crate::relation::Relation;
use crate::source::{Draft, Version, Workspace};
use counterexample::Refuter;

const DERIVING: u64 = 3_000 * MILLISECOND;

const OUT_OF_TIME: &str = "the search ran out of time";

/// A proved claim, or why there is none.
type Outcome = std::result::Result<(Claim, Fact), Status>;

fn unknown(reason: impl Into<String>) -> Result<Outcome> {
    Ok(Err(Status::Unknown(reason.into())))
}

pub fn decide(workspace: &mut Workspace, bounds: &mut Bounds, item: &Item) -> Outcome {
    let outcome = match &item.kind {
        ItemKind::Candidate { spec, within } => candidate(workspace, bounds, &item.name, spec, within.as_deref()),
        _ => lemma(workspace, &item.name),
    };
    outcome.unwrap_or_else(|stop| {
        Err(Status::Unknown(match stop {
            Stop::Refused(reason) => reason,
            Stop::Cancelled | Stop::Exhausted => OUT_OF_TIME.to_owned(),
        }))
    })
}

fn lemma(workspace: &mut Workspace, name: &str) -> Result<Outcome> {
    let body = workspace.load(&[name])?[0];
    let fact = match workspace.establish(body, workspace.call(body, &workspace.parameters(body)))? {
        Ok(fact) => fact,
        Err(status) => return Ok(Err(status)),
    };
    let claim = Claim::Lemma { body };
    let Some(proof) = workspace.prove_claim(&claim, vec![fact])? else {
        return unknown("its `requires` is not proved to halt");
    };
    Ok(Ok((claim, proof)))
}

fn candidate(
    workspace: &mut Workspace,
    bounds: &mut Bounds,
    name: &str,
    spec: &str,
    within: Option<&str>,
) -> Result<Outcome> {
    let functions = workspace.load(&[name, spec].into_iter().chain(within).collect::<Vec<_>>())?;
    let (program, spec, inputs) = (functions[0], functions[1], workspace.parameters(functions[1]));
    let (relation, result) = (Relation::of(workspace, spec), workspace.call(program, &inputs));
    let is_right =
        relation.as_ref().map_or(workspace.eq(result, workspace.call(spec, &inputs)), |it| it.at(workspace, result));
    let agrees = match (workspace.establish(spec, is_right)?, relation) {
        (Ok(fact), Some(relation)) => relation.agreement(workspace, fact)?,
        (Ok(fact), None) => fact,
        (Err(status), _) => return Ok(Err(status)),
    };
    let Some(bound) = bounds.of(workspace, program)? else {
        return unknown("it is proved equal, but no bound on its steps is");
    };
    let (claim, limit) = match functions.get(2) {
        Some(&shape) => {
            // No constant of the proved bound can count for more than all of them together.
            let constants = workspace.polynomial(bound.limit)?;
            let factor: Int = constants.iter().map(|(_, constant)| constant * constant.signum()).sum();
            let scaled = workspace.mul(workspace.int(factor.clone()), workspace.call(shape, &inputs));
            let limit = workspace.add(scaled, workspace.int(factor.clone()));
            (Claim::Within { spec, program, shape, offset: factor.clone(), factor }, limit)
        }
        None => {
            let (mut draft, params) = (Draft::default(), workspace.named_parameters(program));
            let symbol = draft.declare(workspace, &format!("{name}_bound"), &params, Type::Int)?;
            draft.define(symbol, String::new(), workspace.at(bound.limit, program, &params));
            let timer = draft.compile(workspace)?[0].1;
            (Claim::Speedup { spec, program, bound: timer }, workspace.call(timer, &inputs))
        }
    };
    let (in_time, domain) =
        (workspace.le(workspace.apply(Op::Steps(program), &inputs), limit), workspace.declared_domain(spec));
    let in_time =
        workspace.with_logarithms(&[bound.limit], || workspace.prove_on(domain, in_time, vec![bound.fact]))?;
    match in_time.map(|in_time| workspace.prove_claim(&claim, vec![agrees, in_time])).transpose()?.flatten() {
        Some(proof) => Ok(Ok((claim, proof))),
        None => {
            let limit = workspace.at(bound.limit, program, &workspace.named_parameters(program));
            unknown(format!(
                "it is proved equal and to take at most {} steps, but not what was claimed",
                workspace.phrase(limit)?
            ))
        }
    }
}

impl Workspace<'_> {
    pub fn declared_domain(&self, f: FuncId) -> Term {
        self.domain(f).unwrap_or(self.bool(true))
    }

    /// Proves a formula over the parameters of `subject`, assuming its domain, and learns it.
    fn establish(&mut self, subject: FuncId, formula: Term) -> Result<std::result::Result<Fact, Status>> {
        let domain = self.declared_domain(subject);
        let claim = self.provided(domain, formula);
        self.stand_in_for_opaque(claim);
        let mut refuter = Refuter::new(subject, claim);
        if let Some(status) = refuter.search(self, 0)? {
            return Ok(Err(status));
        }
        for f in self.functions_in(formula) {
            self.prepare_library(f)?;
            if self.halts_on(f, domain)?.is_none() {
                let reason = Status::Unknown(self.why_not_halting(f)?);
                let refuted = (1..=2).find_map(|stage| refuter.search(self, stage).ok().flatten());
                return Ok(Err(refuted.unwrap_or(reason)));
            }
        }
        self.take_stuck();
        let reason = match self.settle(subject, claim, refuter) {
            Ok(Some(Ok(fact))) => {
                // What a candidate returns is best said by its spec.
                let is_candidate = self.op(formula) == Op::Eq;
                self.unwatched(|| if is_candidate { self.learn_directed(&fact) } else { self.learn(&fact) })?;
                return self.inside(fact, domain).map(Ok);
            }
            Ok(Some(Err(status))) => return Ok(Err(status)),
            Ok(None) => "no proof was found",
            Err(Stop::Cancelled) => OUT_OF_TIME,
            Err(stop) => return Err(stop),
        };
        Ok(Err(Status::Unknown(match self.take_stuck() {
            Some(stuck) => format!("{reason}\n{}", self.unwatched(|| self.describe_stuck(subject, &stuck))?),
            None => reason.to_owned(),
        })))
    }

    fn settle(
        &mut self,
        subject: FuncId,
        claim: Term,
        mut refuter: Refuter,
    ) -> Result<Option<std::result::Result<Fact, Status>>> {
        // A spec is written to be derived from, as few lemmas are.
        let is_spec = self.as_implication(claim).map_or(claim, |[_, conclusion]| conclusion)
            != self.call(subject, &self.parameters(subject));
        let deriving_round = if is_spec { 1 } else { 2 };
        for round in 1..=LAST_ROUND {
            if let Some(fact) = self.prove_in_round(claim, round)? {
                return Ok(Some(Ok(fact)));
            }
            if let Some(status) = refuter.search(self, round)? {
                return Ok(Some(Err(status)));
            }
            if round == deriving_round
                && let Some(fact) = self.attempt(DERIVING, |workspace| workspace.prove_by_deriving(subject, claim))?
            {
                return Ok(Some(Ok(fact)));
            }
        }
        Ok(None)
    }

    /// Proves a claim for a derived version of its subject, whose auxiliaries are often just what the proof lacks.
    fn prove_by_deriving(&mut self, subject: FuncId, claim: Term) -> Result<Option<Fact>> {
        let (params, domain) = (self.parameters(subject), self.declared_domain(subject));
        if self.functions.reachable(&[subject]).into_iter().any(|f| self.is_generic(f)) {
            return Ok(None);
        }
        let original = self.call(subject, &params);
        let agreement = self.axiom(Rule::Reflexivity { term: original })?;
        let mut version = Version { entry: subject, domain, agreement, history: Vec::new() };
        let mut tried = FxHashSet::default();
        while let Some(next) = self.next_version(&version, &mut tried)? {
            version = next;
            let derived = self.call(version.entry, &params);
            if let Some(fact) = self.prove_in_round(self.replace(claim, &[(original, derived)]), 1)? {
                let inside = self.inside(fact, domain)?;
                let restated = self.under(inside.left(), |side| {
                    Ok(if side == derived { version.agreement.clone().into() } else { Rewrite::unchanged(side) })
                })?;
                let restated = if inside.left() == derived { version.agreement.clone().into() } else { restated };
                return self.provided_that(domain, self.transport(inside, restated)?).map(Some);
            }
        }
        Ok(None)
    }

    fn is_generic(&self, f: FuncId) -> bool {
        let program = self.program().extract(&[f], &[]).0;
        let fields =
            program.types.iter().flat_map(|data| &data.constructors).flat_map(|constructor| &constructor.fields);
        self.program()[f].is_opaque()
            || fields.chain(&self.program()[f].registers).any(|ty| matches!(ty, Type::Opaque(_)))
    }

    fn next_version(&mut self, version: &Version, tried: &mut FxHashSet<(&str, FuncId)>) -> Result<Option<Version>> {
        for (derivation, host) in self.openings(version) {
            if tried.insert((derivation.name, host))
                && let Some(next) =
                    self.attempt(DERIVING / 2, |workspace| (derivation.method)(workspace, version, host))?
                && next.entry != version.entry
            {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    fn openings(&self, version: &Version) -> Vec<(&'static crate::derive::Derivation, FuncId)> {
        let hosts = self.open_to_change(version.entry);
        let pairs = DERIVATIONS.iter().flat_map(|derivation| hosts.iter().rev().map(move |&host| (derivation, host)));
        pairs
            .filter(|&(derivation, host)| {
                self.functions.is_recursive(host) || (derivation.takes_any_function && self.functions.loops(host))
            })
            .collect()
    }

    /// From a fact that assumes the domain, to the implication.
    pub fn provided_that(&self, domain: Term, fact: Fact) -> Result<Fact> {
        if self.as_bool(domain) == Some(true) {
            return Ok(fact);
        }
        let case = |holds| self.branch(self.implies(domain, fact.left()), self.assume((domain, holds))?);
        self.by_cases(domain, self.transitive(case(true)?, fact.clone())?, case(false)?)
    }
}
