//! Splits cases until each is contradictory.

use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{DataId, Tag, Type};

use super::context::Known;
use super::termination::Admission;
use super::{Context, Progress, Role};
use crate::logic::Fact;
use crate::meter::{Result, refuse};

/// What may be tried on a case once the facts themselves suggest nothing more.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Splits that only let a call unfold. There is no natural end to these.
    pub splits: u32,
    /// Rounds of adding instances of lemmas.
    pub instantiations: u32,
    /// Lemmas that may be discovered one after another on this case.
    pub discoveries: u32,
    /// How deeply their proofs may nest.
    pub depth: u32,
    /// Loops in the goal for which an invariant may be sought.
    pub invariants: u32,
}

impl Plan {
    pub const DIRECT: Plan = Plan { splits: 2, instantiations: 3, discoveries: 0, depth: 0, invariants: 0 };
}

const MAX_NESTED_SPLITS: u32 = 300;

impl<'p> Context<'p> {
    /// Proves a formula from the facts.
    pub fn prove(mut self, formula: Term, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        self.add(prover.assume((formula, false))?, Role::Goal);
        self.refute(plan)?.map(|absurd| prover.by_contradiction((formula, true), absurd)).transpose()
    }

    pub(super) fn refute(mut self, mut plan: Plan) -> Result<Option<Fact>> {
        loop {
            if let Some(absurd) = self.settle()? {
                return Ok(Some(absurd));
            }
            if let Some(split) = self.opening_split()? {
                return self.split(split, plan);
            }
            if self.appeal(&[Role::Goal, Role::Given])? {
                continue;
            }
            // An invariant is sought for the whole of a goal, not for each of its parts.
            let is_whole = plan.invariants > 0 && !self.tests_a_variable();
            if let Some(mut split) = self.evident_split().filter(|_| !is_whole) {
                if self.prover.ty(split) == Type::Bool {
                    // Constructors first: what remains may then be arithmetic alone.
                    match self.tested_data() {
                        Some(subject) => split = subject,
                        None if let Some(absurd) = self.refute_choices()? => return Ok(Some(absurd)),
                        None => {}
                    }
                }
                return self.split(split, plan);
            }
            if let Some(absurd) = self.refute_by_arithmetic(None)? {
                return Ok(Some(absurd));
            }
            if self.known.iter().any(|known| self.is_nonlinear(known))
                && let Some(absurd) = self.refute_choices()?
            {
                return Ok(Some(absurd));
            }
            if self.equate_arguments()? {
                continue;
            }
            if plan.instantiations == 0 || !self.instantiate()? {
                return self.get_unstuck(plan);
            }
            plan.instantiations -= 1;
        }
    }

    fn get_unstuck(mut self, plan: Plan) -> Result<Option<Fact>> {
        if *crate::trace::CASES {
            trace!("case with {} splits left:{}", plan.splits, self.describe());
        }
        if let Some(residue) = self.residue_to_split(plan.discoveries > 0)? {
            return self.split_residues(residue, plan);
        }
        if plan.invariants > 0
            && let Some(lemma) = self.generalise_loop(plan.depth)?
        {
            self.add(lemma, Role::Given);
            return self.refute(Plan { invariants: plan.invariants - 1, discoveries: 2, instantiations: 2, ..plan });
        }
        let blockers = if plan.splits > 0 { self.blockers()? } else { Vec::new() };
        let deeper = Plan { splits: plan.splits.saturating_sub(1), ..plan };
        for &split in blockers.iter().take(2) {
            let attempt = || self.split(split, Plan { discoveries: 0, invariants: 0, instantiations: 2, ..deeper });
            let ticks = self.prover.ration(1, u64::MAX);
            let outcome = if plan.discoveries > 0 && self.prover.is_rationed() {
                self.prover.within(ticks, attempt)
            } else {
                attempt()
            };
            if let Some(absurd) = outcome? {
                return Ok(Some(absurd));
            }
        }
        if plan.discoveries == 0 {
            return Ok(None);
        }
        trace!("stuck at depth {}:{}", plan.depth, self.describe());
        if self.discover(plan.depth)? {
            self.reconsider_all();
            return self.refute(Plan { discoveries: plan.discoveries - 1, instantiations: 2, ..plan });
        }
        match blockers.first() {
            Some(&split) => self.split(split, Plan { splits: 0, ..plan }),
            None => Ok(None),
        }
    }

    /// The next test of the call that the induction follows.
    fn opening_split(&mut self) -> Result<Option<Term>> {
        let prover = self.prover;
        let Some((call, f)) = self.principal.and_then(|call| Some((call, prover.subject(call)?))) else {
            return Ok(None);
        };
        if let Progress::Blocked { test, .. } = self.progress(f, &prover.args(call))? {
            return Ok(Some(self.split_on(test)));
        }
        self.principal = None;
        Ok(None)
    }

    /// A split that removes an `if`, a test or a selection from the facts.
    pub(super) fn evident_split(&self) -> Option<Term> {
        let prover = self.prover;
        let mut facts: Vec<_> = self.known.iter().rev().collect();
        facts.sort_by_key(|known| known.role);
        let within = |known: &&Rc<Known>| {
            let left = known.fact.left();
            match prover.as_ite(left) {
                // Each part of a goal is proved by itself.
                Some([test, ..])
                    if known.role == Role::Goal && prover.ty(left) == Type::Bool && !self.inspects(test) =>
                {
                    Some(test)
                }
                _ => self.split_within(left).or_else(|| self.split_within(known.fact.right())),
            }
        };
        facts.iter().find_map(within).or_else(|| facts.iter().find_map(|known| self.split_of_equality(&known.parts)))
    }

    /// A call or a variable whose constructor the goal tests.
    fn tested_data(&self) -> Option<Term> {
        let tests = self.terms(&[Role::Goal]).into_iter().filter(|&term| self.inspects(term));
        tests.map(|test| self.prover.args(test)[0]).find(|&subject| !self.prover.weight(subject).has_ite)
    }

    /// Whether the next evident split is on the claim's own inputs, and not on what a call returns.
    fn tests_a_variable(&self) -> bool {
        self.evident_split().is_some_and(|split| self.prover.weight(split).rank == 0)
    }

    fn inspects(&self, test: Term) -> bool {
        matches!(self.prover.op(test), Op::Is(_))
    }

    /// The first test or selection that evaluation would come to.
    fn split_within(&self, term: Term) -> Option<Term> {
        let prover = self.prover;
        if !prover.weight(term).has_ite {
            let inspections =
                prover.subterms_where(&[term], |part| matches!(prover.op(part), Op::Is(_) | Op::Field(..)));
            return inspections
                .into_iter()
                .map(|part| prover.args(part)[0])
                .find(|&subject| !prover.is_constructed(subject));
        }
        match prover.as_ite(term) {
            Some([test, ..]) => Some(self.split_on(test)),
            None => prover
                .args(term)
                .iter()
                .find(|&&arg| prover.weight(arg).has_ite)
                .and_then(|&arg| self.split_within(arg)),
        }
    }

    fn split_on(&self, test: Term) -> Term {
        self.split_within(test).unwrap_or(test)
    }

    /// Equalities between formulas and between records come apart by cases.
    fn split_of_equality(&self, parts: &[Term]) -> Option<Term> {
        let prover = self.prover;
        parts.iter().filter_map(|&part| prover.as_binary(Op::Eq, part)).find_map(|[a, b]| match prover.ty(a) {
            Type::Bool => Some(a),
            ty if prover.is_record(ty) && prover.is_constructed(a) != prover.is_constructed(b) => {
                Some(if prover.is_constructed(a) { b } else { a })
            }
            _ => None,
        })
    }

    /// The splits that would let calls unfold, those that have already passed a test first.
    pub(super) fn blockers(&mut self) -> Result<Vec<Term>> {
        let prover = self.prover;
        let mut found: Vec<(u32, Term)> = Vec::new();
        for term in self.terms(&[Role::Goal, Role::Given, Role::Appeal]) {
            if let Some([a, b]) = prover.as_binary(Op::Eq, term)
                && let Some(other) =
                    [(a, b), (b, a)].into_iter().find_map(|(x, y)| prover.is_constructed(x).then_some(y))
            {
                found.push((1 + u32::from(!prover.is_variable(other)), other));
            }
            let Some(f) = prover.subject(term).filter(|&f| !prover.program()[f].is_opaque()) else { continue };
            let args = prover.args(term);
            if let Admission::Halts(halting) = prover.admission(f) {
                let inside = self.simplify(prover.at(halting.domain, f, &args))?.term;
                if prover.as_bool(inside).is_none() {
                    found.push((0, self.split_on(inside)));
                }
            }
            if prover.functions.is_recursive(f)
                && !matches!(prover.op(term), Op::Steps(_))
                && let Progress::Blocked { test, passed } = self.progress(f, &args)?
            {
                let split = self.split_on(test);
                let on_call = prover.ty(split) != Type::Bool && !prover.is_variable(split);
                if passed > 0 || !on_call {
                    found.push((if passed > 0 { u32::from(on_call) } else { 2 }, split));
                }
            }
        }
        found.sort_by_key(|(priority, _)| *priority);
        Ok(found.into_iter().map(|(_, split)| split).unique().collect())
    }

    /// Splits a formula into true and false, or data into its constructors.
    fn split(&self, subject: Term, plan: Plan) -> Result<Option<Fact>> {
        if self.depth > MAX_NESTED_SPLITS {
            return refuse("case splitting does not end");
        }
        match self.prover.ty(subject) {
            Type::Data(id) => self.split_constructors(subject, id, plan),
            _ => self.split_formula(subject, plan),
        }
    }

    pub(super) fn refute_case(&self, case: Fact, role: Role, plan: Plan) -> Result<Option<Fact>> {
        let mut context = self.branch();
        context.depth += 1;
        context.add(case, role);
        context.refute(plan)
    }

    fn split_formula(&self, formula: Term, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        // A part of the goal stays a goal: where `p && q` is denied, the case that denies `p` is there to prove it.
        let role = |value: bool| {
            let is_part = |known: &Rc<Known>| match prover.as_ite(known.fact.left()) {
                Some([test, then, otherwise]) if test == formula => {
                    known.role == Role::Goal && known.fact.right() == if value { then } else { otherwise }
                }
                _ => {
                    known.role == Role::Goal
                        && prover.as_binary(Op::Eq, known.fact.left()).is_some_and(|[a, _]| a == formula)
                }
            };
            if self.known.iter().any(is_part) { Role::Goal } else { Role::Given }
        };
        let first = role(false) != Role::Goal;
        let Some(absurd) = self.refute_case(prover.assume((formula, first))?, role(first), plan)? else {
            return Ok(None);
        };
        if !absurd.assumes((formula, first)) {
            return Ok(Some(absurd));
        }
        self.refute_case(prover.by_contradiction((formula, !first), absurd)?, role(!first), plan)
    }

    fn split_constructors(&self, subject: Term, id: DataId, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        let constructors = &prover.program()[id].constructors;
        let mut remaining = prover.axiom(Rule::Exhaustion { term: subject })?;
        for (tag, constructor) in (0 as Tag..).zip(constructors) {
            let fields: Vec<Term> = constructor.fields.iter().map(|&ty| prover.fresh(ty)).collect();
            let case = (prover.eq(subject, prover.apply(Op::Construct(id, tag), &fields)), true);
            let Some(absurd) = self.refute_case(prover.assume(case)?, Role::Given, plan)? else { return Ok(None) };
            if !absurd.assumes(case) {
                return Ok(Some(absurd));
            }
            let selections: Vec<_> =
                (0..).zip(fields).map(|(index, field)| (field, prover.field(tag, index, subject))).collect();
            let absurd = prover.instance(&absurd, &selections)?;
            if tag as usize + 1 == constructors.len() {
                return prover.cut(prover.affirm(remaining)?, absurd).map(Some);
            }
            let (options, test) = (remaining.right(), prover.args(remaining.right())[0]);
            let taken = prover.transitive(remaining.clone(), prover.branch(options, prover.assume((test, true))?)?)?;
            let excluded = prover.by_contradiction((test, false), prover.cut(prover.affirm(taken)?, absurd)?)?;
            remaining = prover.transitive(remaining, prover.branch(options, excluded)?)?;
        }
        unreachable!("every data type has a constructor")
    }
}
