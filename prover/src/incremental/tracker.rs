//! Finds the state that keeps track of one number or truth value, by unfolding it until no new summand appears.

use itertools::Itertools;
use specc_kernel::{Literal, Term};
use specc_logic::{Fact, MILLISECOND, OrRefuse, Result, refuse, trace};
use specc_program::{Extreme, Workspace};
use specc_solver::{Context, Effort};
use specc_vm::Type;

use super::summands::{Expander, Join, Summand};
use super::unfolding::{List, folded_throughout};

const MAX_SLOTS: usize = 12;
const CLOSING: u64 = 20 * MILLISECOND;

/// One value of the state.
#[derive(Clone)]
pub struct Part {
    pub variable: Term,
    pub start: Term,
    /// Over the parts and the next element.
    pub next: Term,
}

pub struct Tracker {
    pub parts: Vec<Part>,
    /// What the tracked term will come to, over the parts and the rest of the list.
    pub meaning: Term,
    /// `meaning(start, rest) = term`
    pub starts: Fact,
    /// `meaning(parts, [next, ..rest]) = meaning(next parts, rest)`
    pub steps: Fact,
}

/// A term with a variable for each value that is tracked, and the tracker that each variable stands for.
pub struct Plan {
    pub list: List,
    pub outline: Term,
    pub trackers: Vec<(Term, Tracker)>,
}

impl Plan {
    pub fn parts(&self) -> Vec<&Part> {
        self.trackers.iter().flat_map(|(_, tracker)| &tracker.parts).collect()
    }

    /// What the result will be, over the parts and the rest of the list.
    pub fn meaning(&self, workspace: &Workspace) -> Term {
        workspace.replace(self.outline, &self.trackers.iter().map(|(name, it)| (*name, it.meaning)).collect_vec())
    }
}

/// A summand whose guard and weight are variables, as is all else in it that is known.
struct Slot {
    summand: Summand,
    held: Vec<Term>,
    /// The conditions and the core, with numbered variables for what is held.
    pattern: (Vec<Literal>, Option<Term>),
}

/// What one summand adds to a slot.
#[derive(Clone)]
struct Share {
    guard: Term,
    weight: Term,
    held: Vec<Term>,
}

#[derive(Clone)]
struct Proposal {
    parts: Vec<Part>,
    meaning: Term,
}

struct Closure<'a> {
    expander: Expander<'a>,
    join: Join,
    slots: Vec<Slot>,
}

impl Tracker {
    pub fn find(workspace: &Workspace, list: List, term: Term) -> Result<Option<Tracker>> {
        let ways: &[(Join, bool)] = match workspace.ty(term) {
            Type::Int => &[(Join::Sum, false), (Join::Max, false), (Join::Min, false)],
            Type::Bool => &[(Join::All, false), (Join::All, true)],
            _ => &[],
        };
        let mut proposals = Vec::new();
        for &(join, is_denied) in ways {
            let mut closure = Closure { expander: Expander { workspace, list }, join, slots: Vec::new() };
            let turned = |formula| if is_denied { workspace.not(formula) } else { formula };
            let plain = workspace.within(CLOSING, || closure.close(turned(term)).map(Some))?;
            let Some(mut plain) = plain else { continue };
            plain.meaning = turned(plain.meaning);
            proposals.extend(closure.head_start(&plain, term)?.map(|it| it.pruned(workspace)).transpose()?);
            proposals.push(plain.pruned(workspace)?);
        }
        proposals.sort_by_key(|proposal| proposal.parts.len());
        for proposal in proposals {
            if let Some(tracker) = proposal.prove(workspace, list, term)? {
                return Ok(Some(tracker));
            }
        }
        Ok(None)
    }
}

impl Closure<'_> {
    fn close(&mut self, term: Term) -> Result<Proposal> {
        let (workspace, list, join) = (self.expander.workspace, self.expander.list, self.join);
        let first = self.expander.expand(join, term)?;
        let first = self.distribute(first)?;
        let (mut onward, mut done) = (Vec::new(), 0);
        while let Some(Slot { summand, .. }) = self.slots.get(done) {
            let unfolded = |term| list.unfolded(workspace, list.extended(workspace, term));
            let mut cases = vec![(summand.guard, Vec::new())];
            for &(formula, value) in &summand.conditions {
                cases = self.expander.both(&cases, &self.expander.cases(unfolded(formula)?, value)?)?;
            }
            let inner = self.expander.expand(join, unfolded(summand.core.unwrap_or(join.neutral(workspace)))?)?;
            let mut inner = self.expander.restricted(&inner, &cases)?;
            inner.iter_mut().for_each(|it| it.weight = join.weighted(workspace, summand.weight, it.weight));
            onward.extend(self.distribute(inner)?);
            done += 1;
        }

        let mut parts = Vec::new();
        for (index, Slot { summand, held, .. }) in self.slots.iter().enumerate() {
            let blanks: Option<Vec<Term>> = held.iter().map(|&it| workspace.default_value(workspace.ty(it))).collect();
            let blanks = blanks.or_refuse("the state would hold an opaque value")?;
            let [start, next] = [&first, &onward].map(|shares| {
                let own = shares.iter().filter(|(slot, _)| *slot == index).map(|(_, share)| share.clone());
                let Share { guard, weight, held } = self.merged(own.collect(), &blanks);
                [vec![guard, weight], held].concat()
            });
            let variables = [summand.guard, summand.weight].into_iter().chain(held.iter().copied());
            let each =
                itertools::izip!(variables, start, next).filter(|&(variable, ..)| workspace.is_variable(variable));
            parts.extend(each.map(|(variable, start, next)| Part { variable, start, next }));
        }
        Ok(Proposal { parts, meaning: self.meaning() })
    }

    /// Finds or makes the slot of each summand.
    fn distribute(&mut self, summands: Vec<Summand>) -> Result<Vec<(usize, Share)>> {
        let (workspace, mut shares) = (self.expander.workspace, Vec::new());
        for Summand { mut guard, conditions, mut weight, core } in summands {
            let mut held = Vec::new();
            let abstracted = |&(formula, value): &Literal| Ok((self.abstracted(formula, &mut held)?, value));
            let conditions = conditions.iter().map(abstracted).collect::<Result<Vec<_>>>()?;
            let pattern = (conditions, core.map(|core| self.abstracted(core, &mut held)).transpose()?);
            let mut fixed_weight = core.filter(|&core| workspace.ty(core) == Type::Bool).map(|_| workspace.int(0));
            if self.join == Join::All && core.is_none() {
                // All that matters of a finished summand is whether it fails.
                guard = workspace.and(guard, workspace.lt(weight, workspace.int(0)));
                weight = workspace.int(-1);
                fixed_weight = Some(weight);
            }
            let index = self.slots.iter().position(|slot| slot.pattern == pattern).unwrap_or(self.slots.len());
            if index == MAX_SLOTS {
                return refuse("the summands do not come to an end");
            } else if index == self.slots.len() {
                self.slots.push(self.slot(pattern, &held, fixed_weight));
            }
            shares.push((index, Share { guard, weight, held }));
        }
        Ok(shares)
    }

    fn slot(&self, pattern: (Vec<Literal>, Option<Term>), held: &[Term], fixed_weight: Option<Term>) -> Slot {
        let workspace = self.expander.workspace;
        let named = |name, ty| workspace.named_variable(name, ty);
        let weight = match (pattern.1, self.join) {
            (None, _) => "so_far",
            (_, Join::Sum) => "factor",
            _ => "offset",
        };
        let types = (0..).zip(held.iter().map(|&it| workspace.ty(it)));
        let renaming = types.map(|(index, ty)| (workspace.variable(index, ty), named("held", ty))).collect_vec();
        let renamed = |term| workspace.replace(term, &renaming);
        let summand = Summand {
            guard: match (self.join, pattern.1) {
                // What does not count has no weight.
                (Join::Sum, _) => workspace.bool(true),
                (Join::All, None) => named("is_settled", Type::Bool),
                _ => named("counts", Type::Bool),
            },
            conditions: pattern.0.iter().map(|&(formula, value)| (renamed(formula), value)).collect(),
            weight: fixed_weight.unwrap_or_else(|| named(weight, Type::Int)),
            core: pattern.1.map(renamed),
        };
        Slot { summand, held: renaming.iter().map(|(_, variable)| *variable).collect(), pattern }
    }

    /// The term with a numbered variable for each known value in it that can change.
    fn abstracted(&self, term: Term, held: &mut Vec<Term>) -> Result<Term> {
        let Expander { workspace, list } = self.expander;
        let mut args = workspace.args(term).to_vec();
        let varies = workspace.callee(term).map(|f| workspace.definition(f)).transpose()?.map(|it| it.varies.clone());
        for (index, arg) in args.iter_mut().enumerate() {
            if list.occurs_in(workspace, *arg) {
                *arg = self.abstracted(*arg, held)?;
            } else if !workspace.variables(&[*arg]).is_empty() || varies.as_ref().is_some_and(|varies| varies[index]) {
                held.push(*arg);
                *arg = workspace.variable(held.len() as u32 - 1, workspace.ty(*arg));
            }
        }
        Ok(workspace.apply(workspace.op(term), &args))
    }

    /// Where shares hold different values, it is hoped that only one of them counts. The tests will tell.
    fn merged(&self, shares: Vec<Share>, blanks: &[Term]) -> Share {
        let workspace = self.expander.workspace;
        let counted = |share: Share| match self.join {
            Join::Sum => {
                let weight = workspace.ite(share.guard, share.weight, workspace.int(0));
                Share { guard: workspace.not(workspace.eq(weight, workspace.int(0))), weight, ..share }
            }
            _ => share,
        };
        let merge = |a: Share, b: Share| {
            let extreme = if self.join == Join::Max { Extreme::Max } else { Extreme::Min };
            let extreme = extreme.of(workspace, a.weight, b.weight);
            let weight = match self.join {
                Join::Sum => workspace.add(a.weight, b.weight),
                _ => workspace.ite(a.guard, workspace.ite(b.guard, extreme, a.weight), b.weight),
            };
            let held = a.held.iter().zip(b.held).map(|(&own, other)| workspace.ite(a.guard, own, other)).collect();
            Share { guard: workspace.or(a.guard, b.guard), weight, held }
        };
        let none = || Share { guard: workspace.bool(false), weight: workspace.int(0), held: blanks.to_vec() };
        shares.into_iter().map(counted).reduce(merge).unwrap_or_else(none)
    }

    fn meaning(&self) -> Term {
        let (workspace, zero) = (self.expander.workspace, self.expander.workspace.int(0));
        let each = self.slots.iter().map(|Slot { summand: Summand { guard, conditions, weight, core }, .. }| {
            let conditions = conditions.iter().map(|&literal| workspace.formula_of(literal));
            let guard = workspace.all(&std::iter::once(*guard).chain(conditions).collect_vec());
            let value = match *core {
                Some(core) if workspace.ty(core) == Type::Bool => core,
                core => core.map_or(*weight, |core| self.join.weighted(workspace, *weight, core)),
            };
            Share { guard, weight: value, held: Vec::new() }
        });
        if self.join == Join::All {
            let holds = |value| if workspace.ty(value) == Type::Bool { value } else { workspace.le(zero, value) };
            return workspace.all(&each.map(|share| workspace.implies(share.guard, holds(share.weight))).collect_vec());
        }
        let Share { guard, weight, .. } = self.merged(each.collect(), &[]);
        if self.join == Join::Sum { weight } else { workspace.ite(guard, weight, zero) }
    }

    /// Lets each slot of an extreme count from the start if that seems to do no harm, which saves its guard.
    fn head_start(&self, plain: &Proposal, term: Term) -> Result<Option<Proposal>> {
        let (workspace, mut eager) = (self.expander.workspace, None);
        for slot in self.slots.iter().filter(|_| matches!(self.join, Join::Max | Join::Min)).skip(1) {
            let mut trial: Proposal = eager.as_ref().unwrap_or(plain).clone();
            let guards = trial.parts.iter_mut().filter(|part| part.variable == slot.summand.guard);
            guards.for_each(|part| part.start = workspace.bool(true));
            if workspace.survives_tests(workspace.eq(trial.at(workspace, |part| part.start), term))? {
                eager = Some(trial);
            }
        }
        Ok(eager)
    }
}

impl Proposal {
    fn at(&self, workspace: &Workspace, value: impl Fn(&Part) -> Term) -> Term {
        workspace.replace(self.meaning, &self.parts.iter().map(|part| (part.variable, value(part))).collect_vec())
    }

    /// Without the parts that never change, and those that nothing reads.
    fn pruned(mut self, workspace: &Workspace) -> Result<Proposal> {
        let given = |term, values: &[(Term, Term)]| folded_throughout(workspace, workspace.replace(term, values));
        for part in &mut self.parts {
            part.start = given(part.start, &[])?;
        }
        let mut fixed = self.parts.iter().map(|part| (part.variable, part.start)).collect_vec();
        loop {
            let next: Vec<Term> = self.parts.iter().map(|part| given(part.next, &fixed)).try_collect()?;
            let (before, after) = (fixed.len(), self.parts.iter().map(|part| part.variable).zip(next).collect_vec());
            fixed.retain(|value| after.contains(value));
            if fixed.len() == before {
                self.parts.iter_mut().zip(after).for_each(|(part, (_, next))| part.next = next);
                break;
            }
        }
        self.meaning = given(self.meaning, &fixed)?;
        let mut read = vec![self.meaning];
        for _ in 0..self.parts.len() {
            let variables = workspace.variables(&read);
            read.extend(self.parts.iter().filter(|part| variables.contains(&part.variable)).map(|part| part.next));
        }
        let read = workspace.variables(&read);
        self.parts.retain(|part| read.contains(&part.variable));
        Ok(self)
    }

    fn prove(self, workspace: &Workspace, list: List, term: Term) -> Result<Option<Tracker>> {
        let starts = workspace.eq(self.at(workspace, |part| part.start), term);
        let steps = workspace.eq(list.extended(workspace, self.meaning), self.at(workspace, |part| part.next));
        trace!("tracking: {}", workspace.show(steps));
        if !workspace.survives_tests(steps)? {
            return Ok(None);
        }
        let Some(starts) = workspace.prove(starts, Effort::NORMAL)? else { return Ok(None) };
        let Some(steps) = prove_blindly(workspace, steps)? else { return Ok(None) };
        let (starts, steps) = (workspace.reflect(starts)?, workspace.reflect(steps)?);
        Ok(Some(Tracker { parts: self.parts, meaning: self.meaning, starts, steps }))
    }
}

/// Proves a formula without looking into the recursions that are left once it is simplified.
fn prove_blindly(workspace: &Workspace, formula: Term) -> Result<Option<Fact>> {
    let simplified = Context::eager(workspace).simplify(formula)?;
    let mut calls: Vec<(Term, Term)> = Vec::new();
    let general = workspace.replace_with(simplified.term, |part| {
        workspace.callee(part)?;
        calls.push((workspace.fresh(workspace.ty(part)), part));
        calls.last().map(|(variable, _)| *variable)
    });
    let Some(fact) = workspace.prove_from(Vec::new(), general)? else { return Ok(None) };
    workspace.transitive(workspace.proof_of(simplified)?, workspace.instance(&fact, &calls)?).map(Some)
}
