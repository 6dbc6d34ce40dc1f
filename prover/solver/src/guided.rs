//! Proofs whose cases, instances and unfoldings are all given by the caller.

use specc_kernel::Term;
use specc_logic::{Binding, Fact, MILLISECOND, Result};

use crate::split::Split;
use crate::{Context, Plan, Prover};

const TICKS_PER_CONDITION: u64 = 20 * MILLISECOND;

impl<'p> Context<'p> {
    /// Proves a formula with more facts taken in, by `rest` unless they are contradictory.
    pub fn given(
        &self,
        facts: impl IntoIterator<Item = Fact>,
        formula: Term,
        rest: impl FnOnce(Context<'p>) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let mut context = self.branch().knowing(facts);
        match context.settle()? {
            Some(absurd) => self.prover.by_contradiction((formula, true), absurd).map(Some),
            None => rest(context),
        }
    }

    /// Proves a formula where a test holds and where it fails.
    pub fn either_way(
        &self,
        test: Term,
        formula: Term,
        mut case: impl FnMut(Context<'p>, bool) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let (prover, denial) = (self.prover, self.prover.assume((formula, false))?);
        let absurd = Split::Formula((test, true)).refute(prover, |assumed, holds| {
            let proof = self.given([assumed], formula, |context| case(context, holds))?;
            proof.map(|proof| prover.clash(proof, denial.clone())).transpose()
        })?;
        absurd.map(|absurd| prover.by_contradiction((formula, true), absurd)).transpose()
    }

    /// Equates a term with an `if`, by equating it with each branch where that is taken.
    pub fn equate_branches(
        &self,
        term: Term,
        choice: Term,
        mut case: impl FnMut(Context<'p>, bool, Term) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let (prover, test) = (self.prover, self.prover.args(choice)[0]);
        let proof = self.either_way(test, prover.eq(term, choice), |context, holds| {
            let taken = prover.branch(choice, prover.assume((test, holds))?)?;
            let equal = case(context, holds, taken.right())?;
            equal.map(|equal| prover.affirm(prover.transitive(equal, prover.symmetric(taken)?)?)).transpose()
        })?;
        proof.map(|proof| prover.reflect(proof)).transpose()
    }

    /// Equates a call with its body, if the facts show it to halt.
    pub fn opened(&mut self, call: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let f = prover.called(call);
        if let Some(unfolding) = self.unfolding(f, call)? {
            return Ok(Some(unfolding));
        }
        let halts = self.established(prover.halts(f, &prover.args(call)), true)?;
        halts.map(|halts| prover.cut(halts, prover.equation_of(call)?)).transpose()
    }

    pub(super) fn all_opened(&mut self, calls: &[Term]) -> Result<Option<Vec<Fact>>> {
        calls.iter().map(|&call| self.opened(call)).collect()
    }

    /// Proves a formula with some calls in it unfolded once, by cases and arithmetic on these further facts.
    pub fn proves(mut self, formula: Term, opened: &[Term], facts: Vec<Fact>) -> Result<Option<Fact>> {
        self.all_opened(opened)?.map_or(Ok(None), |unfoldings| self.proves_after(formula, &unfoldings, facts))
    }

    /// The same after rewriting the formula with some equations.
    pub fn proves_after(self, formula: Term, equations: &[Fact], facts: Vec<Fact>) -> Result<Option<Fact>> {
        let prover = self.prover;
        let unfolded = prover.rewrite_everywhere(formula, equations)?;
        let proof = self.knowing(facts).prove(unfolded.term, Plan::SHALLOW)?;
        proof.map(|proof| prover.proof_of(prover.chain(unfolded, proof.into())?)).transpose()
    }

    /// The same for an equation.
    pub fn proves_equal(self, a: Term, b: Term, opened: &[Term], facts: Vec<Fact>) -> Result<Option<Fact>> {
        let prover = self.prover;
        self.proves(prover.eq(a, b), opened, facts)?.map(|proof| prover.reflect(proof)).transpose()
    }

    /// Proves a formula by simplification, or if it `insists` by a few cases too.
    pub fn established(&mut self, formula: Term, insists: bool) -> Result<Option<Fact>> {
        let simplified = self.simplify(formula)?;
        match self.prover.as_bool(simplified.term) {
            Some(true) => self.prover.proof_of(simplified).map(Some),
            None if insists => self.prover.within(TICKS_PER_CONDITION, || self.branch().prove(formula, Plan::SHALLOW)),
            _ => Ok(None),
        }
    }
}

impl Prover<'_> {
    /// Proves a formula from facts without looking into some of their terms.
    pub fn prove_hiding(&self, formula: Term, facts: Vec<Fact>, hidden: &[Term]) -> Result<Option<Fact>> {
        let names: Binding = hidden.iter().map(|&term| (term, self.fresh(self.ty(term)))).collect();
        let affirmed = |fact: Fact| if fact.right() == self.bool(true) { Ok(fact) } else { self.affirm(fact) };
        let facts: Vec<Fact> = facts.into_iter().map(affirmed).collect::<Result<_>>()?;
        let claim = facts.iter().rfold(formula, |rest, fact| self.implies(fact.left(), rest));
        let general = Context::folded(self).prove(self.replace(claim, &names), Plan::SHALLOW)?;
        let Some(general) = general else { return Ok(None) };
        let meanings: Binding = names.into_iter().map(|(term, name)| (name, term)).collect();
        facts.into_iter().try_fold(self.instance(&general, &meanings)?, |rest, fact| self.select(rest, fact)).map(Some)
    }
}
