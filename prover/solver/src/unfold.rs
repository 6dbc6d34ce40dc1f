//! Decides when a call is replaced by its function's body.

use std::rc::Rc;

use specc_kernel::{Op, Rule, Term};
use specc_logic::{Fact, Gate, Result};
use specc_vm::{FuncId, Int};

use crate::Context;
use crate::halting::Admission;

/// How many calls one line of reasoning unfolds, among those that constructors do not bring to an end.
const MAX_UNBOUNDED_UNFOLDINGS: usize = 48;

const FEW: u8 = 12;

/// How far a call gets through its function's gate.
pub enum Progress {
    Open,
    /// `test` is undecided, after `passed` others were decided.
    Blocked {
        test: Term,
        passed: u32,
    },
    Closed,
}

impl Context<'_> {
    pub fn progress(&mut self, f: FuncId, args: &[Term]) -> Result<Progress> {
        let prover = self.prover;
        let (mut gate, mut passed): (Rc<Gate>, u32) = (prover.definition(f)?.gate.clone(), 0);
        loop {
            let (test, then, otherwise) = match &*gate {
                Gate::Open if self.awaits_parts => return self.peek(f, args, passed),
                Gate::Open => return Ok(Progress::Open),
                Gate::Closed => return Ok(Progress::Closed),
                Gate::Test(test, then, otherwise) => (*test, then.clone(), otherwise.clone()),
            };
            let test = self.simplify(prover.at(test, f, args))?.term;
            match prover.as_bool(test) {
                Some(holds) => (gate, passed) = (if holds { then } else { otherwise }, passed + 1),
                None => return Ok(Progress::Blocked { test, passed }),
            }
        }
    }

    /// A call also waits for the parts that it looks into. Were it unfolded, splitting such a part would unfold the
    /// next call, and so on for ever.
    fn peek(&mut self, f: FuncId, args: &[Term], passed: u32) -> Result<Progress> {
        let prover = self.prover;
        // A tree has too many parts to split them all, unless a later round can make up for it.
        let is_awaited = |&&part: &&Term| prover.is_list(prover.ty(part)) || prover.is_rationed();
        for &part in prover.definition(f)?.peeks.iter().filter(is_awaited) {
            let part = self.simplify(prover.at(part, f, args))?.term;
            if !prover.is_constructed(part) && !matches!(prover.op(part), Op::Field(..)) {
                return Ok(Progress::Blocked { test: prover.apply(Op::Is(0), &[part]), passed });
            }
        }
        Ok(Progress::Open)
    }

    /// One step on a call whose arguments are normal: a lemma, an evaluation or an unfolding.
    pub(super) fn rewrite_call(&mut self, call: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        match prover.op(call) {
            Op::Value(f) => self.rewrite_value(f, call),
            Op::Halts(f) => self.rewrite_halting(f, call),
            _ => Ok(None),
        }
    }

    fn rewrite_value(&mut self, f: FuncId, call: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        if let Some(fact) = self.apply_rules(call)? {
            return Ok(Some(fact));
        }
        if prover.program()[f].is_opaque() {
            return Ok(None);
        }
        if let Some((_, steps)) = prover.run_closed(call) {
            return prover.axiom(Rule::Evaluation { call, fuel: steps as u32 }).map(Some);
        }
        if self.should_unfold(f, call)? { self.unfolding(f, call) } else { Ok(None) }
    }

    /// Equates a call with its body, if it is known to halt.
    pub fn unfolding(&mut self, f: FuncId, call: Term) -> Result<Option<Fact>> {
        let (prover, args) = (self.prover, self.prover.args(call));
        if let Some(equation) = &prover.definition(f)?.proof {
            return prover.instance(equation, &prover.binding(f, &args)).map(Some);
        }
        let Some(halts) = self.decides(prover.halts(f, &args), true)? else { return Ok(None) };
        prover.cut(halts, prover.equation_of(call)?).map(Some)
    }

    fn rewrite_halting(&mut self, f: FuncId, call: Term) -> Result<Option<Fact>> {
        let (prover, args) = (self.prover, self.prover.args(call));
        match prover.admission(f) {
            Admission::Halts(halting) => {
                let Some(inside) = self.decides(prover.at(halting.domain, f, &args), true)? else {
                    // Such a function's domain is no more than what its calls need.
                    let is_wrapper = !prover.functions.is_recursive(f) && prover.program()[f].requires.is_none();
                    return is_wrapper.then(|| prover.equation_of(call)).transpose();
                };
                let instance = prover.instance(&halting.fact, &prover.binding(f, &args))?;
                Ok(Some(if instance.hypotheses().is_empty() { instance } else { prover.cut(inside, instance)? }))
            }
            Admission::Pending => Ok(None),
            Admission::Unproved if let Some(fact) = self.apply_rules(call)? => Ok(Some(fact)),
            Admission::Unproved => self.should_unfold(f, call)?.then(|| prover.equation_of(call)).transpose(),
        }
    }

    fn should_unfold(&mut self, f: FuncId, call: Term) -> Result<bool> {
        let prover = self.prover;
        if !prover.functions.is_recursive(f) {
            return Ok(!prover.is_sealed(call));
        }
        if self.holds_back(f, call)? || !matches!(self.progress(f, &prover.args(call))?, Progress::Open) {
            return Ok(false);
        }
        if !prover.definition(f)?.is_structural && self.unfolded.len() < MAX_UNBOUNDED_UNFOLDINGS {
            self.unfolded.insert(call);
        }
        Ok(prover.definition(f)?.is_structural || self.unfolded.contains(&call))
    }

    /// Whether a call stays folded whatever is known. A few turns that are spelt out, as in `i ** 3`, do not.
    fn holds_back(&self, f: FuncId, call: Term) -> Result<bool> {
        let prover = self.prover;
        let is_few =
            |at: usize| prover.as_int(prover.args(call)[at]).is_some_and(|n| (Int::ZERO..=FEW.into()).contains(&n));
        Ok(!self.unfolds_counting
            && !prover.definition(f)?.is_structural
            && !prover.gated_positions(f)?.into_iter().all(is_few))
    }
}
