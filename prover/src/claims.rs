//! Decides the lemmas and candidates of a file: tests each, then tries to prove it with growing effort.

use itertools::Itertools;
use specc_kernel::{Claim, Op, Term};
use specc_lang::{Item, ItemKind};
use specc_vm::{FuncId, Int, Type};

use crate::Status;
use crate::auto::Effort;
use crate::bounds::Bounds;
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, Stop};
use crate::source::{Draft, Workspace};
use crate::testing::Scale;

const DEEPEST: u32 = 4;

/// A proved claim, or why there is none.
type Outcome = std::result::Result<(Claim, Fact), Status>;

fn unknown(reason: impl Into<String>) -> Result<Outcome> {
    Ok(Err(Status::Unknown(reason.into())))
}

pub fn decide(workspace: &mut Workspace, bounds: &mut Bounds, item: &Item) -> Outcome {
    workspace.take_stuck_goal();
    let outcome = match &item.kind {
        ItemKind::Candidate { spec, within } => candidate(workspace, bounds, &item.name, spec, within.as_deref()),
        _ => lemma(workspace, &item.name),
    };
    outcome.unwrap_or_else(|stop| {
        Err(Status::Unknown(match stop {
            Stop::Refused(reason) => reason,
            Stop::Cancelled | Stop::Exhausted => "the search ran out of time".to_owned(),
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
    let agrees = match workspace
        .establish(spec, workspace.eq(workspace.call(program, &inputs), workspace.call(spec, &inputs)))?
    {
        Ok(fact) => fact,
        Err(status) => return Ok(Err(status)),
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
        if let Some(counterexample) = self.refutation(subject, self.provided(domain, formula))? {
            return Ok(Err(Status::Refuted(counterexample)));
        }
        for f in self.subterms(&[formula]).into_iter().filter_map(|part| self.callee(part)).collect::<Vec<_>>() {
            if self.halts_on(f, domain)?.is_none() {
                return Ok(Err(Status::Unknown(self.why_not_halting(f)?)));
            }
            self.prepare_library(f)?;
        }
        let Some(fact) = self.prove_ever_harder(self.provided(domain, formula), DEEPEST)? else {
            let stuck = self.take_stuck_goal().map(|goal| self.phrase(goal)).transpose()?;
            let reason = stuck
                .map_or("no proof was found".to_owned(), |goal| format!("a lemma is needed for this case: {goal}"));
            return Ok(Err(Status::Unknown(reason)));
        };
        self.learn(&fact)?;
        self.inside(fact, domain).map(Ok)
    }

    pub fn prove_ever_harder(&self, formula: Term, deepest: u32) -> Result<Option<Fact>> {
        self.admit_all_in(formula)?;
        for depth in 1..=deepest {
            let effort = Effort { depth, ticks: 400 * MILLISECOND * u64::from(depth * depth) };
            if let Some(fact) = self.with_passing_lemmas(|| self.prove(formula, effort))? {
                return Ok(Some(fact));
            }
        }
        Ok(None)
    }

    /// Names the innermost function that keeps `f` from being proved to halt.
    pub fn why_not_halting(&self, f: FuncId) -> Result<String> {
        let mut culprit = f;
        for g in self.functions.reachable(&[f]).into_iter().rev() {
            if self.functions.is_recursive(g) && self.halting(g)?.is_none() {
                culprit = g;
            }
        }
        let name = self.stem(culprit);
        Ok(format!(
            "`{name}` is not proved to halt with every call inside its `requires`; a `requires` or `decreases` clause may help"
        ))
    }

    /// The shortest of the first few inputs on which the machine finds the formula false.
    fn refutation(&self, subject: FuncId, formula: Term) -> Result<Option<String>> {
        let (params, mut found) = (self.parameters(subject), Vec::new());
        let terms = [&params[..], &[formula]].concat();
        let samples = self.samples(&terms, Scale::SMALL).take(600).chain(self.samples(&terms, Scale::MEDIUM).take(200));
        let deadline = self.ticks() + 60 * MILLISECOND;
        for mut sample in samples.take_while(|_| self.ticks() < deadline) {
            if self.holds(formula, &mut sample)? == Some(false) {
                let mut values = Vec::new();
                for (name, &param) in self.origin(subject).params.iter().zip(&params) {
                    let value = self.evaluate(param, &mut sample)?.expect("a sample has a value for each variable");
                    values.push(format!("{name} = {}", value.display(self.program(), self.ty(param))));
                }
                found.push(values.into_iter().join(", "));
            }
            if found.len() == 8 {
                break;
            }
        }
        Ok(found.into_iter().min_by_key(String::len))
    }
}
