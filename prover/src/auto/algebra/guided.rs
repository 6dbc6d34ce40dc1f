//! Proofs whose induction, instances and unfoldings are all given.

use specc_kernel::{Appeal, Goal, Rule, Term};

use crate::Prover;
use crate::auto::refute::Plan;
use crate::auto::{Context, Role};
use crate::logic::{Binding, Fact};
use crate::meter::Result;

/// With the instances given, nothing is gained by splitting to let calls unfold.
const GUIDED: Plan = Plan { splits: 0, ..Plan::DIRECT };

/// An induction that proves `premise → conclusion`.
pub struct Induction<'a> {
    pub premise: Term,
    pub conclusion: Term,
    pub measure: Vec<Term>,
    /// Where the claim is assumed, if the measure is smaller there.
    pub appeals: &'a [Binding],
}

impl Induction<'_> {
    /// `step` proves the conclusion in a folded context with the premise, given what each appeal grants.
    pub fn prove(
        self,
        prover: &Prover,
        step: impl FnOnce(Context, Vec<Fact>) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let Induction { premise, conclusion, measure, appeals } = self;
        let mut goal = Goal { formula: prover.implies(premise, conclusion), measure, appeals: Vec::new() };
        prover.admit_all_in(goal.formula)?;
        let mut granted = Vec::new();
        for substitution in appeals {
            granted.push(prover.assume((prover.induction_hypothesis(&goal, &goal, substitution)?, true))?);
            goal.appeals.push(Appeal { goal: 0, substitution: substitution.clone() });
        }
        let inside = [prover.assume((premise, true))?];
        let Some(proof) = Context::folded(prover).given(inside, conclusion, |context| step(context, granted))? else {
            return Ok(None);
        };
        let proof = prover.as_implied_by(premise, proof)?;
        if appeals.is_empty() {
            Ok(Some(proof))
        } else {
            prover.infer(Rule::Induction { goals: vec![goal] }, vec![proof]).map(Some)
        }
    }
}

impl Context<'_> {
    /// Equates a call with its body, if the facts show it to halt.
    pub fn opened(&mut self, call: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let f = prover.callee(call).expect("it is a call");
        if let Some(unfolding) = self.unfolding(f, call)? {
            return Ok(Some(unfolding));
        }
        let halts = self.established(prover.halts(f, &prover.args(call)), true)?;
        halts.map(|halts| prover.cut(halts, prover.axiom(Rule::Unfolding { call })?)).transpose()
    }

    /// Proves a formula with some calls in it unfolded once, by cases and arithmetic on these further facts.
    pub fn proves(mut self, formula: Term, opened: &[Term], facts: Vec<Fact>) -> Result<Option<Fact>> {
        let unfoldings: Option<Vec<Fact>> = opened.iter().map(|&call| self.opened(call)).collect::<Result<_>>()?;
        unfoldings.map_or(Ok(None), |unfoldings| self.proves_after(formula, &unfoldings, facts))
    }

    /// The same after rewriting the formula with some equations.
    pub fn proves_after(mut self, formula: Term, equations: &[Fact], facts: Vec<Fact>) -> Result<Option<Fact>> {
        let prover = self.prover;
        let unfolded = prover.rewrite_everywhere(formula, equations)?;
        facts.into_iter().for_each(|fact| self.add(fact, Role::Given));
        let proof = self.prove(unfolded.term, GUIDED)?;
        proof.map(|proof| prover.proof_of(prover.chain(unfolded, proof.into())?)).transpose()
    }

    /// The same for an equation.
    pub fn proves_equal(self, a: Term, b: Term, opened: &[Term], facts: Vec<Fact>) -> Result<Option<Fact>> {
        let prover = self.prover;
        self.proves(prover.eq(a, b), opened, facts)?.map(|proof| prover.reflect(proof)).transpose()
    }
}

impl Prover<'_> {
    /// Proves a formula from facts without looking into some of their terms.
    pub fn prove_hiding(&self, formula: Term, facts: Vec<Fact>, hidden: &[Term]) -> Result<Option<Fact>> {
        let names: Binding = hidden.iter().map(|&term| (term, self.fresh(self.ty(term)))).collect();
        let facts: Vec<Fact> = facts
            .into_iter()
            .map(|fact| if fact.right() == self.bool(true) { Ok(fact) } else { self.affirm(fact) })
            .collect::<Result<_>>()?;
        let claim = facts.iter().rfold(formula, |rest, fact| self.implies(fact.left(), rest));
        let Some(general) = Context::folded(self).prove(self.replace(claim, &names), GUIDED)? else { return Ok(None) };
        let meanings: Binding = names.into_iter().map(|(term, name)| (name, term)).collect();
        facts.into_iter().try_fold(self.instance(&general, &meanings)?, |rest, fact| self.select(rest, fact)).map(Some)
    }
}
