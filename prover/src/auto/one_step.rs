//! Induction in which the function that it follows is unfolded exactly once.

use specc_kernel::{Rule, Term};

use super::{Context, Effort, Obligation};
use crate::Prover;
use crate::logic::{Fact, Gate};
use crate::meter::Result;

impl Prover<'_> {
    /// Proves formulas about calls on distinct variables, each assumed of the recursive calls and of nothing else.
    ///
    /// Where a function's body tests more than its recursion does, unfolding at will would split cases for ever.
    pub fn prove_in_one_step(&self, claims: &[(Term, Term)], effort: Effort) -> Result<Option<Vec<Fact>>> {
        let mut obligations = Vec::new();
        for &(call, formula) in claims {
            self.admit_all_in(formula)?;
            let f = self.callee(call).expect("it is a call");
            let Some(halting) = self.halting(f)? else { return Ok(None) };
            let Some(unfolding) = self.unfolding_under(formula, call)? else { return Ok(None) };
            let measure = halting.measure.iter().map(|&place| self.at(place, f, &self.args(call))).collect();
            obligations.push(Obligation { formula, measure, principal: Some(call), hints: vec![unfolding] });
        }
        let calls: Vec<Term> = claims.iter().map(|(call, _)| *call).collect();
        self.with_sealed(&calls, || self.within(effort.ticks, || self.induct(&obligations, effort.depth)))
    }

    /// Equates a call with its body, where the denial of the formula shows that it halts.
    pub(super) fn unfolding_under(&self, formula: Term, call: Term) -> Result<Option<Fact>> {
        let mut denial = Context::new(self);
        if self.as_implication(formula).is_some() {
            denial.add(self.parts(&self.assume((formula, false))?)?[0].clone(), super::Role::Given);
            denial.settle()?;
        }
        denial.unfolding(self.callee(call).expect("it is a call"), call)
    }

    /// Does some proving while the functions of these calls do not unfold.
    pub fn with_sealed<T>(&self, calls: &[Term], prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let functions = || calls.iter().filter_map(|&call| self.callee(call));
        for f in functions() {
            self.redefine(f, self.axiom(Rule::Reflexivity { term: self.call(f, &self.parameters(f)) })?);
        }
        let outcome = prove();
        functions().for_each(|f| self.undefine(f));
        outcome
    }

    pub fn is_sealed(&self, call: Term) -> bool {
        self.callee(call)
            .and_then(|f| self.definition(f).ok())
            .is_some_and(|definition| matches!(*definition.gate, Gate::Closed))
    }
}
