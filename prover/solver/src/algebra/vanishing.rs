//! Shows that a term vanishes: removes calls by their laws, splits on tests, and leaves the rest to elimination.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, Rewrite, trace};
use specc_vm::Arith;

use super::elimination::{Equation, by_elimination};
use super::quotients::{as_multiple, carry_in, new_ranges, zero_vanishes};
use super::{Law, vanishes};
use crate::{Context, Prover};

const WIDEST_SLACK: i32 = 8;
const LARGEST_MODULUS: i32 = 10_000;

#[derive(Default)]
pub struct Algebra {
    pub modulus: Option<Term>,
    pub laws: Vec<Law>,
    /// Tests on these variables are split first. The others often cancel.
    pub focus: Vec<Term>,
}

impl Algebra {
    /// Proves that the term is zero, or a multiple of the modulus.
    pub fn vanishing(&self, mut context: Context, term: Term) -> Result<Option<Fact>> {
        let prover = context.prover;
        let simplified = context.simplify(term)?;
        let proof = self.of_normal(context, simplified.term)?;
        proof.map(|proof| self.before(prover, simplified, proof)).transpose()
    }

    /// Proves `a = b`, or with a modulus `a % modulus = b % modulus`.
    pub fn equal(&self, context: Context, a: Term, b: Term) -> Result<Option<Fact>> {
        let (prover, gap) = (context.prover, context.prover.sub(a, b));
        let Some(proof) = self.vanishing(context, gap)? else { return Ok(None) };
        let Some(modulus) = self.modulus else {
            return prover.by_multiple(a, b, prover.int(1), &prover.reflect(proof)?).map(Some);
        };
        let shift = prover.shifted(Arith::Rem, b, modulus, prover.quotient(gap, modulus))?;
        let is_multiple = as_multiple(prover, proof)?;
        let regrouped = prover.by_multiple(a, prover.args(shift.left())[0], prover.int(1), &is_multiple)?;
        prover.transitive(prover.in_argument(prover.remainder(a, modulus), 0, regrouped)?, shift).map(Some)
    }

    /// Carries a proof back from what a term was rewritten to.
    pub fn before(&self, prover: &Prover, rewrite: Rewrite, proof: Fact) -> Result<Fact> {
        let Some(mut equation) = rewrite.proof else { return Ok(proof) };
        if let Some(modulus) = self.modulus {
            equation = prover.in_argument(prover.remainder(equation.left(), modulus), 0, equation)?;
        }
        prover.affirm(prover.transitive(equation, prover.reflect(proof)?)?)
    }

    fn of_normal(&self, mut context: Context, term: Term) -> Result<Option<Fact>> {
        let prover = context.prover;
        let formula = vanishes(prover, term, self.modulus);
        if term == prover.int(0) {
            return zero_vanishes(prover, self.modulus).map(Some);
        }
        let ranges = new_ranges(&mut context, term, self.modulus)?;
        if !ranges.is_empty() {
            return context.given(ranges, formula, |context| self.vanishing(context, term));
        }
        let tests = prover.plain_tests(term);
        let is_focal = |&&test: &&Term| self.focus.iter().any(|&variable| prover.contains(test, variable));
        let test = tests.iter().find(is_focal).or(tests.first());
        if let Some(equation) = self.law_for(&mut context, term, test.is_none())? {
            let step = equation.eliminate(prover, term, self.modulus)?.expect("its subject is in the term");
            return self.vanishing(context, step.rest)?.map(|proof| step.conclude(prover, proof)).transpose();
        }
        if let Some(&test) = test {
            return context.either_way(test, formula, |context, _| self.vanishing(context, term));
        }
        if let Some(absurd) = prover.refute_linear(&context.rows())? {
            return prover.by_contradiction((formula, true), absurd).map(Some);
        }
        if let Some(carry) = carry_in(&mut context, term, self.modulus)? {
            return context.either_way(carry.test(prover), formula, |mut context, holds| {
                let Some(equations) = carry.equations(&mut context, holds)? else {
                    return self.by_arithmetic(context, term);
                };
                let carried = prover.rewrite_everywhere(term, &equations)?;
                let goal = vanishes(prover, carried.term, self.modulus);
                let proof = context.given(equations, goal, |context| self.vanishing(context, carried.term))?;
                proof.map(|proof| self.before(prover, carried, proof)).transpose()
            });
        }
        self.by_arithmetic(context, term)
    }

    /// The equation that removes one of the term's atoms. `insists` allows case splits to show its conditions.
    fn law_for(&self, context: &mut Context, term: Term, insists: bool) -> Result<Option<Equation>> {
        let prover = context.prover;
        let atoms = prover.atoms(&*prover.polynomial(term)?);
        if let Some(modulus) = self.modulus {
            let normal = context.simplify(modulus)?.term;
            let is_residue =
                |&&it: &&Term| prover.as_binary(Op::Arith(Arith::Rem), it).is_some_and(|[_, m]| m == normal);
            if let Some(&residue) = atoms.iter().find(is_residue).filter(|_| normal == modulus) {
                return Equation::of_residue(prover, residue).map(Some);
            }
        }
        'laws: for law in &self.laws {
            let subject = context.simplify(law.subject)?.term;
            if !atoms.contains(&subject) {
                continue;
            }
            let mut fact = law.fact.clone();
            for &condition in law.conditions.iter().rev() {
                let Some(proof) = context.established(condition, insists)? else { continue 'laws };
                if fact.assumes((condition, true)) {
                    fact = prover.cut(proof, fact)?;
                }
            }
            let difference = context.simplify(law.difference)?;
            let equation = Equation::of_law(prover, law, fact, difference, subject)?;
            if let Some(equation) = equation.filter(|equation| self.modulus.is_none() || equation.is_monic()) {
                return Ok(Some(equation));
            }
        }
        Ok(None)
    }

    /// A case in which only variables, quotients and remainders are left.
    fn by_arithmetic(&self, mut context: Context, term: Term) -> Result<Option<Fact>> {
        let prover = context.prover;
        let formula = vanishes(prover, term, self.modulus);
        if self.modulus.is_some()
            && let Some(proof) = context.decides(formula, true)?
        {
            return Ok(Some(proof));
        }
        if let Some(proof) = by_elimination(&context, term, self.modulus, Vec::new())? {
            return Ok(Some(proof));
        }
        let (pinned, test) = narrow_unknowns(&mut context, term)?;
        if !pinned.is_empty()
            && let Some(proof) = by_elimination(&context, term, self.modulus, pinned)?
        {
            return Ok(Some(proof));
        }
        if let Some(absurd) = context.refute_by_arithmetic()? {
            return prover.by_contradiction((formula, true), absurd).map(Some);
        }
        if let Some(test) = test {
            return context.either_way(test, formula, |context, _| self.vanishing(context, term));
        }
        trace!("does not vanish: {}{}", prover.show(term), context.describe());
        Ok(None)
    }
}

/// Looks at the unknowns that have few values: the slacks of the facts, and remainders by constants. Returns the
/// equations for those that have only one, and a test that halves the values of another.
fn narrow_unknowns(context: &mut Context, term: Term) -> Result<(Vec<Fact>, Option<Term>)> {
    let prover = context.prover;
    let comparisons = context.known.iter().filter(|known| prover.op(known.fact.left()) == Op::Le);
    let mut unknowns: Vec<(Term, i32)> =
        comparisons.map(|known| Ok((prover.slack(&known.fact)?, WIDEST_SLACK))).collect::<Result<_>>()?;
    for [dividend, divisor] in prover.divisions_in(&[&[term][..], &context.assumptions()].concat()) {
        let modulus = prover.as_int(divisor).and_then(|modulus| i32::try_from(modulus).ok());
        let modulus = modulus.filter(|modulus| (2..=LARGEST_MODULUS).contains(modulus));
        unknowns.extend(modulus.map(|modulus| (prover.remainder(dividend, divisor), modulus - 1)));
    }
    let (mut pinned, mut test) = (Vec::new(), None);
    'unknowns: for (unknown, mut high) in unknowns {
        let (at_most, mut low) = (|limit: i32| prover.le(unknown, prover.int(limit)), 0);
        if !context.shows(at_most(high))? {
            continue;
        }
        while low < high {
            let middle = (low + high) / 2;
            match prover.as_bool(context.simplify(at_most(middle))?.term) {
                Some(true) => high = middle,
                Some(false) => low = middle + 1,
                None => {
                    test = test.or(Some(at_most(middle)));
                    continue 'unknowns;
                }
            }
        }
        pinned.extend(context.shows_equal(unknown, prover.int(low))?);
    }
    Ok((pinned, test))
}
