//! Proofs for a caller who knows which recursion the induction follows.

use specc_kernel::Term;

use super::{Context, Effort, Obligation};
use crate::Prover;
use crate::logic::Fact;
use crate::meter::Result;

impl Prover<'_> {
    /// Proves a formula by induction along a call, with some facts to help the step. Failing that, it searches.
    pub fn prove_following(&self, formula: Term, call: Term, hints: Vec<Fact>, effort: Effort) -> Result<Option<Fact>> {
        if !self.knowledge.borrow().proved.contains_key(&self.canonical(formula).0) {
            self.admit_all_in(formula)?;
            let (f, args) = (self.callee(call).expect("it is a call"), self.args(call));
            let Some(halting) = self.halting(f)? else { return Ok(None) };
            let measure = halting.measure.iter().map(|&place| self.at(place, f, &args)).collect();
            let obligation = Obligation { formula, measure, principal: Some(call), hints };
            let facts = self.within(effort.ticks, || self.induct(&[obligation], 0))?;
            facts.iter().flatten().try_for_each(|fact| self.remember(fact))?;
        }
        self.prove(formula, effort)
    }

    /// Makes a formula that was proved in some other way known to [`prove`](Self::prove).
    pub fn remember(&self, fact: &Fact) -> Result<()> {
        let (canonical, back) = self.canonical(fact.left());
        let fact = self.instance(fact, &back.into_iter().map(|(new, old)| (old, new)).collect::<Vec<_>>())?;
        self.knowledge.borrow_mut().proved.insert(canonical, fact);
        Ok(())
    }
}

impl Context<'_> {
    /// For a caller whose conditional lemmas only ever lead to conditions about smaller terms.
    pub fn chaining_far(mut self) -> Self {
        self.backchaining = 64;
        self
    }
}
