//! Refutes a context: chooses what to split or to add next, until each case is contradictory.

use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Literal, Op, Term};
use specc_logic::{Fact, Result, TRACES_CASES, refuse, trace};
use specc_vm::{FuncId, Int, Type};

use crate::context::Known;
use crate::halting::Admission;
use crate::split::Split;
use crate::{Context, Progress, Role};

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
    /// If set, only this program's loops are looked at, and each is proved by its verification conditions.
    pub verified: Option<FuncId>,
}

impl Plan {
    pub const DIRECT: Plan =
        Plan { splits: 2, instantiations: 3, discoveries: 0, depth: 0, invariants: 0, verified: None };

    /// For where nothing is gained by splitting to let calls unfold.
    pub(super) const SHALLOW: Plan = Plan { splits: 0, ..Plan::DIRECT };

    pub(super) fn discovering(depth: u32) -> Plan {
        Plan { discoveries: if depth > 0 { MAX_DISCOVERIES } else { 0 }, depth, ..Plan::DIRECT }
    }
}

const MAX_DISCOVERIES: u32 = 5;
const MAX_NESTED_SPLITS: u32 = 300;

const LARGEST_MODULUS: u8 = 12;

/// Each case of a call's argument needs a lemma of its own.
const LARGEST_STRIDE: u8 = 3;

impl Context<'_> {
    /// Proves a formula from the facts.
    pub fn prove(self, formula: Term, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        self.denying(formula)?.refute(plan)?.map(|absurd| prover.by_contradiction((formula, true), absurd)).transpose()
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
            if let Some(absurd) = self.refute_by_arithmetic()? {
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
        if *TRACES_CASES {
            trace!("case with {} splits left:{}", plan.splits, self.describe());
        }
        if let Some(residues) = self.residue_to_split(plan.discoveries > 0)? {
            return self.refute_cases(residues, plan);
        }
        if plan.invariants > 0
            && let Some(facts) = self.generalise_loop(plan)?
        {
            facts.into_iter().for_each(|fact| self.add(fact, Role::Given));
            return self.refute(Plan { invariants: plan.invariants - 1, discoveries: 2, instantiations: 2, ..plan });
        }
        let blockers = if plan.splits > 0 { self.blockers()? } else { Vec::new() };
        let deeper = Plan { splits: plan.splits.saturating_sub(1), ..plan };
        for &split in blockers.iter().take(2) {
            let attempt = || self.split(split, Plan { discoveries: 0, invariants: 0, instantiations: 2, ..deeper });
            let is_rationed = plan.discoveries > 0 && self.prover.is_rationed();
            let outcome =
                if is_rationed { self.prover.within(self.prover.ration(1, u64::MAX), attempt) } else { attempt() };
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
        blockers.first().map_or(Ok(None), |&split| self.split(split, Plan { splits: 0, ..plan }))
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
            let (left, right) = known.sides();
            // Each part of a goal is proved by itself.
            let is_goal = known.role == Role::Goal && prover.ty(left) == Type::Bool;
            match prover.as_ite(left) {
                Some([test, ..]) if is_goal && !self.inspects(test) => Some(test),
                _ => self.split_within(left).or_else(|| self.split_within(right)),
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
            let inspections = prover.subterms_where(&[term], |it| matches!(prover.op(it), Op::Is(_) | Op::Field(..)));
            let mut subjects = inspections.into_iter().map(|part| prover.args(part)[0]);
            return subjects.find(|&subject| !prover.is_constructed(subject));
        }
        match prover.as_ite(term) {
            Some([test, ..]) => Some(self.split_on(test)),
            None => self.split_within(*prover.args(term).iter().find(|&&arg| prover.weight(arg).has_ite)?),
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
                && let Some((_, other)) = [(a, b), (b, a)].into_iter().find(|&(side, _)| prover.is_constructed(side))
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

    /// Splits an integer by its remainder, so that a division of it by a small constant disappears: a factor of a
    /// product that is divided, or with `in_calls` a variable whose quotient is passed to a function.
    fn residue_to_split(&self, in_calls: bool) -> Result<Option<Split>> {
        let (prover, terms) = (self.prover, self.terms(&[Role::Goal, Role::Given]));
        for &term in &terms {
            let Some([dividend, divisor]) = prover.as_division(term) else { continue };
            let modulus = prover.as_int(divisor).and_then(|modulus| u8::try_from(modulus).ok());
            let Some(modulus @ 2..=LARGEST_MODULUS) = modulus else { continue };
            let polynomial = prover.polynomial(dividend)?;
            let is_passed = |&call: &Term| prover.callee(call).is_some() && prover.contains(call, term);
            let is_stride = in_calls && modulus <= LARGEST_STRIDE && terms.iter().any(is_passed);
            for (monomial, coefficient) in polynomial.iter() {
                if (monomial.len() > 1 || is_stride)
                    && coefficient % Int::from(modulus) != Int::ZERO
                    && let Some(&atom) = monomial.iter().find(|&&atom| !self.quotients.contains(&atom))
                    && (prover.is_variable(atom) || !is_stride)
                {
                    return Ok(Some(Split::Residues { subject: atom, modulus, quotient: prover.fresh(Type::Int) }));
                }
            }
        }
        Ok(None)
    }

    /// Splits a formula into true and false, or data into its constructors.
    fn split(&self, subject: Term, plan: Plan) -> Result<Option<Fact>> {
        self.refute_cases(Split::on(self.prover, subject, self.role_of((subject, false)) != Role::Goal), plan)
    }

    fn refute_cases(&self, split: Split, plan: Plan) -> Result<Option<Fact>> {
        if self.depth > MAX_NESTED_SPLITS {
            return refuse("case splitting does not end");
        }
        split.refute(self.prover, |case, holds| {
            let mut context = self.branch();
            context.depth += 1;
            if let Split::Residues { quotient, .. } = split {
                context.quotients.push(quotient);
            }
            let role = if let Split::Formula((test, _)) = split { self.role_of((test, holds)) } else { Role::Given };
            context.add(case, role);
            context.refute(plan)
        })
    }

    /// A part of the goal stays a goal: where `p && q` is denied, the case that denies `p` is there to prove it.
    fn role_of(&self, (formula, value): Literal) -> Role {
        let is_part = |Known { fact, .. }: &Known| match self.prover.as_ite(fact.left()) {
            Some([test, then, otherwise]) if test == formula => fact.right() == if value { then } else { otherwise },
            _ => self.prover.as_binary(Op::Eq, fact.left()).is_some_and(|[a, _]| a == formula),
        };
        if self.known.iter().any(|known| known.role == Role::Goal && is_part(known)) { Role::Goal } else { Role::Given }
    }
}
