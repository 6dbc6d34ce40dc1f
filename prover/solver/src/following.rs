//! Inductions for a caller who knows which recursion they follow.
//!
//! Where a function's body tests more than its recursion does, unfolding at will would split cases for ever. Such a
//! function needs an induction in which it is unfolded exactly once.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result};
use specc_vm::FuncId;

use crate::{Context, Effort, Induction, Obligation, Prover};

impl Prover<'_> {
    /// Proves a formula by induction along a call, with some facts to help the step. Failing that, it searches.
    pub fn prove_following(&self, formula: Term, call: Term, hints: Vec<Fact>, effort: Effort) -> Result<Option<Fact>> {
        if !self.knowledge.borrow().proved.contains_key(&self.canonical(formula).0) {
            let Some(obligation) = self.along(call, formula)? else { return Ok(None) };
            let facts = self.within(effort.ticks, || self.induct(&[Obligation { hints, ..obligation }], 0))?;
            facts.iter().flatten().try_for_each(|fact| self.remember(fact))?;
        }
        self.prove(formula, effort)
    }

    /// Proves formulas about calls on distinct variables, each unfolded once and assumed of its recursive calls alone.
    pub fn prove_in_one_step(&self, claims: &[(Term, Term)], effort: Effort) -> Result<Option<Vec<Fact>>> {
        let mut obligations = Vec::new();
        for &(call, formula) in claims {
            let Some(obligation) = self.along(call, formula)? else { return Ok(None) };
            let Some(unfolding) = self.unfolding_under(formula, call)? else { return Ok(None) };
            obligations.push(Obligation { hints: vec![unfolding], ..obligation });
        }
        let calls: Vec<Term> = claims.iter().map(|(call, _)| *call).collect();
        self.with_sealed(&calls, || self.within(effort.ticks, || self.induct(&obligations, effort.depth)))
    }

    /// Proves a formula about a call that peeks at the head of its list's tail. A split on that tail would unfold every
    /// call on it, so the step is proved with those calls as unknowns.
    pub fn prove_of_peeking(&self, call: Term, formula: Term) -> Result<Option<Fact>> {
        let list = self.args(call)[0];
        if !self.is_list(self.ty(list)) || !self.peeks_at_tail(self.called(call))? {
            return Ok(None);
        }
        let (rest, first) = (self.field(1, 1, list), self.field(1, 0, list));
        let [head, tail] = [first, rest].map(|field| self.fresh(self.ty(field)));
        let on = |part| self.replace(formula, &[(list, part)]);
        let simplified = Context::new(self).simplify(self.implies(on(tail), on(self.cons(head, tail))))?;
        let unknowns = self.outermost_loops(simplified.term);
        let Some(proof) = self.prove_hiding(simplified.term, Vec::new(), &unknowns)? else { return Ok(None) };
        let step = self.proof_of(self.chain(simplified, proof.into())?)?;
        let step = self.instance(&step, &[(head, first), (tail, rest)])?;
        let (always, measure) = (self.bool(true), vec![self.size(list)]);
        let induction = Induction::on(self, self.implies(always, formula), measure);
        let proof = induction.prove(&[vec![(list, rest)]], |context, granted| {
            context.either_way(self.is_none(list), formula, |context, is_empty| {
                let is_smaller = context.branch().proves(self.args(granted[0].left())[0], &[], Vec::new())?;
                let (false, Some(is_smaller)) = (is_empty, is_smaller) else {
                    return context.proves(formula, &[], Vec::new());
                };
                let assumed = self.select(self.select(granted[0].clone(), is_smaller)?, self.truth()?)?;
                let filled = self.taking(self.exhaustion(list)?, self.assume((self.is_none(list), false))?)?;
                let opened = self.rewrite_everywhere(formula, &[filled])?;
                self.proof_of(self.chain(opened, self.select(step.clone(), assumed)?.into())?).map(Some)
            })
        })?;
        proof.map(|proof| self.select(proof, self.truth()?)).transpose()
    }

    /// Whether a function recurses on the tail of the list that it takes first, and also matches on that tail.
    fn peeks_at_tail(&self, f: FuncId) -> Result<bool> {
        let (rest, definition) = (self.field(1, 1, self.parameters(f)[0]), self.definition(f)?);
        let is_stepwise = definition.recursive_calls == [self.with_argument(self.general_call(f), 0, rest)];
        let tests_rest = |part| matches!(self.op(part), Op::Is(_)) && self.args(part)[0] == rest;
        Ok(is_stepwise && self.any_subterm(definition.body, tests_rest))
    }

    /// The induction along a call, if its function is proved to halt.
    fn along(&self, call: Term, formula: Term) -> Result<Option<Obligation>> {
        self.admit_all_in(formula)?;
        let obligation = |measure| Obligation { formula, measure, principal: Some(call), hints: Vec::new() };
        self.halting(self.called(call))?.map(|_| self.measure_at(call).map(obligation)).transpose()
    }

    /// Equates a call with its body, where the denial of the formula shows that it halts.
    pub(super) fn unfolding_under(&self, formula: Term, call: Term) -> Result<Option<Fact>> {
        let mut denial = Context::new(self);
        if self.as_implication(formula).is_some() {
            denial = denial.knowing([self.parts(&self.assume((formula, false))?)?[0].clone()]);
            denial.settle()?;
        }
        denial.unfolding(self.called(call), call)
    }
}
