//! Shows that a term vanishes: removes calls by their laws, splits on tests, and leaves the rest to elimination.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::Arith;

use super::Law;
use super::elimination::Equation;
use crate::Prover;
use crate::auto::Context;
use crate::auto::refute::Plan;
use crate::logic::{Fact, Rewrite};
use crate::meter::{MILLISECOND, Result};

const TICKS_PER_CONDITION: u64 = 20 * MILLISECOND;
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
        let regrouped =
            prover.by_multiple(a, prover.args(shift.left())[0], prover.int(1), &prover.as_multiple(proof)?)?;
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
        let formula = prover.vanishes(term, self.modulus);
        if term == prover.int(0) {
            return prover.zero_vanishes(self.modulus).map(Some);
        }
        let ranges = context.new_ranges(term, self.modulus)?;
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
        if let Some(carry) = context.carry_in(term, self.modulus)? {
            return context.either_way(carry.test(prover), formula, |mut context, holds| {
                let Some(equations) = carry.equations(&mut context, holds)? else {
                    return self.by_arithmetic(context, term);
                };
                let carried = prover.rewrite_everywhere(term, &equations)?;
                let goal = prover.vanishes(carried.term, self.modulus);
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
            let is_residue = |&&atom: &&Term| {
                prover.as_binary(Op::Arith(Arith::Rem), atom).is_some_and(|[_, divisor]| divisor == normal)
            };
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
            if let Some(equation) = Equation::of_law(prover, law, fact, difference, subject)?
                .filter(|equation| self.modulus.is_none() || equation.is_monic())
            {
                return Ok(Some(equation));
            }
        }
        Ok(None)
    }

    /// A case in which only variables, quotients and remainders are left.
    fn by_arithmetic(&self, mut context: Context, term: Term) -> Result<Option<Fact>> {
        let prover = context.prover;
        let formula = prover.vanishes(term, self.modulus);
        if self.modulus.is_some()
            && let Some(proof) = context.decides(formula, true)?
        {
            return Ok(Some(proof));
        }
        if let Some(proof) = context.by_elimination(term, self.modulus, Vec::new())? {
            return Ok(Some(proof));
        }
        let (pinned, test) = context.narrow_unknowns(term)?;
        if !pinned.is_empty()
            && let Some(proof) = context.by_elimination(term, self.modulus, pinned)?
        {
            return Ok(Some(proof));
        }
        if let Some(absurd) = context.refute_by_arithmetic(None)? {
            return prover.by_contradiction((formula, true), absurd).map(Some);
        }
        if let Some(test) = test {
            return context.either_way(test, formula, |context, _| self.vanishing(context, term));
        }
        trace!("does not vanish: {}{}", prover.show(term), context.describe());
        Ok(None)
    }
}

impl Context<'_> {
    /// Proves a formula by simplification, or if it `insists` by a few cases too.
    pub fn established(&mut self, formula: Term, insists: bool) -> Result<Option<Fact>> {
        let simplified = self.simplify(formula)?;
        match self.prover.as_bool(simplified.term) {
            Some(true) => self.prover.proof_of(simplified).map(Some),
            None if insists => self
                .prover
                .within(TICKS_PER_CONDITION, || self.branch().prove(formula, Plan { splits: 0, ..Plan::DIRECT })),
            _ => Ok(None),
        }
    }

    /// Looks at the unknowns that have few values: the slacks of the facts, and remainders by constants. Returns the
    /// equations for those that have only one, and a test that halves the values of another.
    fn narrow_unknowns(&mut self, term: Term) -> Result<(Vec<Fact>, Option<Term>)> {
        let prover = self.prover;
        let comparisons = self.known.iter().filter(|known| prover.op(known.fact.left()) == Op::Le);
        let mut unknowns: Vec<(Term, i32)> =
            comparisons.map(|known| Ok((prover.slack(&known.fact)?, WIDEST_SLACK))).collect::<Result<_>>()?;
        let parts = prover.subterms(&[&[term][..], &self.assumptions()].concat());
        for [dividend, divisor] in parts.into_iter().filter_map(|part| prover.as_division(part)).unique() {
            let modulus = prover.as_int(divisor).and_then(|modulus| i32::try_from(modulus).ok());
            let modulus = modulus.filter(|modulus| (2..=LARGEST_MODULUS).contains(modulus));
            unknowns.extend(modulus.map(|modulus| (prover.remainder(dividend, divisor), modulus - 1)));
        }
        let (mut pinned, mut test) = (Vec::new(), None);
        'unknowns: for (unknown, mut high) in unknowns {
            let (at_most, mut low) = (|limit: i32| prover.le(unknown, prover.int(limit)), 0);
            if !self.shows(at_most(high))? {
                continue;
            }
            while low < high {
                let middle = (low + high) / 2;
                match prover.as_bool(self.simplify(at_most(middle))?.term) {
                    Some(true) => high = middle,
                    Some(false) => low = middle + 1,
                    None => {
                        test = test.or(Some(at_most(middle)));
                        continue 'unknowns;
                    }
                }
            }
            pinned.extend(
                self.decides(prover.eq(unknown, prover.int(low)), true)?
                    .map(|fact| prover.reflect(fact))
                    .transpose()?,
            );
        }
        Ok((pinned, test))
    }
}
