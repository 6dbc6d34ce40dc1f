//! Proves what a loop returns from its verification conditions: each turn keeps the invariant and the result.
//!
//! The conditions do not mention the loop, so the lemmas that they take are about the spec alone.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, MILLISECOND, Result, trace};
use specc_vm::Type;

use crate::{Context, Obligation, Plan, Prover};

/// A way through the body of a loop.
pub struct Path {
    pub tests: Vec<Term>,
    pub result: Term,
    /// Each recursive call in the result, with the state that it starts from.
    pub calls: Vec<(Term, Binding)>,
}

const ONE_CONDITION: u64 = 700 * MILLISECOND;

impl Prover<'_> {
    /// Proves `invariant → conclusion` by induction along the call.
    pub(super) fn prove_by_conditions(
        &self,
        (call, paths): (Term, &[Path]),
        invariant: &[Term],
        conclusion: Term,
    ) -> Result<Option<Fact>> {
        let formula = self.provided(self.all(invariant), conclusion);
        let Some(unfolding) = self.unfolding_under(formula, call)? else { return Ok(None) };
        let mut hints = vec![unfolding];
        for path in paths {
            for (_, next) in &path.calls {
                for &part in invariant.iter().filter(|&&part| self.replace(part, next) != part) {
                    let Some(kept) = self.keeps(invariant, &path.tests, next, part)? else { return Ok(None) };
                    hints.push(kept);
                }
            }
            let Some(agrees) = self.agrees(call, path, invariant, conclusion)? else { return Ok(None) };
            hints.push(agrees);
        }
        let calls = self.subterms_where(&hints.iter().map(|hint| hint.left()).collect_vec(), |part| self.is_loop(part));
        let obligation = Obligation { formula, measure: self.measure_at(call)?, principal: Some(call), hints };
        Ok(self.with_sealed(&calls, || self.induct(&[obligation], 0))?.map(|mut facts| facts.remove(0)))
    }

    /// That the conclusion holds of a path's result, if it holds of the recursive calls in that.
    fn agrees(&self, call: Term, path: &Path, invariant: &[Term], conclusion: Term) -> Result<Option<Fact>> {
        let summary = self.other_side(conclusion, call);
        let (mut premises, mut images, mut results) = ([invariant, &path.tests].concat(), Vec::new(), Vec::new());
        for (inner, next) in &path.calls {
            let image = summary.map_or_else(|| self.fresh(self.ty(call)), |summary| self.replace(summary, next));
            if summary.is_none() {
                premises.push(self.replace(conclusion, &[&[(call, image)], &next[..]].concat()));
                results.push((image, *inner));
            }
            images.push((*inner, image));
        }
        let after = self.replace(conclusion, &[(call, self.replace(path.result, &images))]);
        let condition = self.provided(self.all(&premises), after);
        if !self.survives_tests(condition)? {
            return Ok(None);
        }
        trace!("verification condition: {}", self.show(condition));
        let plan = Plan { splits: 1, ..Plan::discovering(2) };
        let proof = self.within(ONE_CONDITION, || Context::new(self).prove(condition, plan))?;
        proof.map(|proof| self.instance(&proof, &results)).transpose()
    }

    /// What an equation equates this term with, if that does not contain it.
    pub(super) fn other_side(&self, equation: Term, side: Term) -> Option<Term> {
        let [a, b] = self.as_binary(Op::Eq, equation).filter(|sides| sides.contains(&side))?;
        Some(if a == side { b } else { a }).filter(|&other| !self.contains(other, side))
    }

    /// That a part of the invariant holds of the next state, where the invariant and the tests hold of this one.
    pub(super) fn keeps(&self, invariant: &[Term], tests: &[Term], next: &Binding, part: Term) -> Result<Option<Fact>> {
        let (premises, after) = ([invariant, tests].concat(), self.replace(part, next));
        if let Some(fact) = self.entailment(&premises, after)? {
            return Ok(Some(fact));
        }
        // A bisection keeps its bracket for a reason that holds of any probe, and not just of the middle.
        let is_tested = |term| tests.iter().any(|&test| self.contains(test, term));
        let is_state = |term| next.iter().any(|&(now, _)| self.contains(term, now));
        let is_probe = |term| self.ty(term) == Type::Int && is_state(term) && is_tested(term);
        let Some(&probe) = self.outermost(after, is_probe).first() else { return Ok(None) };
        let any = self.fresh(Type::Int);
        let mut facts = premises.iter().map(|&premise| self.replace(premise, &[(probe, any)])).collect_vec();
        for (&bound, &(now, _)) in invariant.iter().cartesian_product(next) {
            let is_bound = self.ty(now) == Type::Int && self.op(bound) == Op::Le && self.contains(bound, now);
            for gap in [1, -1, 0].into_iter().filter(|_| is_bound) {
                let guess = self.replace(bound, &[(now, self.add(any, self.int(gap)))]);
                if !is_state(guess) && self.follows(&premises, self.replace(guess, &[(any, probe)]))? {
                    facts.push(guess);
                }
            }
        }
        facts.retain(|&fact| !is_state(fact));
        let Some(lemma) = self.lemma_from(facts, self.replace(after, &[(probe, any)]))? else { return Ok(None) };
        self.prove_from(vec![self.instance(&lemma, &[(any, probe)])?], self.provided(self.all(&premises), after))
    }

    /// Proves a formula from those of the premises that tests show it to need.
    pub(super) fn lemma_from(&self, premises: Vec<Term>, formula: Term) -> Result<Option<Fact>> {
        let is_plausible = |premises: &[Term]| -> Result<bool> {
            let conjecture = self.provided(self.all(premises), formula);
            Ok(self.survives_tests(conjecture)? && self.survives_more_tests(conjecture)?)
        };
        if !is_plausible(&premises)? {
            return Ok(None);
        }
        let premises = without_needless(premises, |premise, others| {
            // A bound costs nothing to have, and nonlinear arithmetic may need it where the truth does not.
            if self.weight(premise).rank == 0 { self.follows(others, premise) } else { is_plausible(others) }
        })?;
        self.prove_aside(self.provided(self.all(&premises), formula))
    }

    /// `premises → formula`, if that takes no induction.
    pub(super) fn entailment(&self, premises: &[Term], formula: Term) -> Result<Option<Fact>> {
        let implication = self.provided(self.all(premises), formula);
        if self.counterexample(implication, 20)?.is_some() {
            return Ok(None);
        }
        self.within(15 * MILLISECOND, || Context::new(self).prove(implication, Plan { splits: 1, ..Plan::DIRECT }))
    }

    pub(super) fn follows(&self, premises: &[Term], formula: Term) -> Result<bool> {
        Ok(self.entailment(premises, formula)?.is_some())
    }
}

/// Leaves out, from the last to the first, each fact that is needless beside the others that remain.
pub fn without_needless(mut facts: Vec<Term>, is_spare: impl Fn(Term, &[Term]) -> Result<bool>) -> Result<Vec<Term>> {
    for index in (0..facts.len()).rev() {
        let fact = facts.remove(index);
        if !is_spare(fact, &facts)? {
            facts.insert(index, fact);
        }
    }
    Ok(facts)
}
