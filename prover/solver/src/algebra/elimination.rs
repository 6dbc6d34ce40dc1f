//! Divides polynomials by equations, with proofs.

use dashu_int::ops::Gcd;
use specc_kernel::{Monomial, Op, Polynomial, Rule, Term};
use specc_logic::{Fact, Result, Rewrite, cofactor};
use specc_vm::{Arith, Int, Type};

use super::Law;
use super::quotients::{as_multiple, zero_vanishes};
use crate::rows::sum_of;
use crate::{Context, Prover};

/// `polynomial = modulus * quotient`, or `polynomial = 0`, as a way to remove the multiples of one of its monomials.
pub struct Equation {
    polynomial: Polynomial,
    lead: Monomial,
    quotient: Option<Term>,
    /// An equation whose sides differ by as much as those above.
    fact: Fact,
}

/// `scale * term = rest`, up to a multiple of the modulus.
pub struct Step {
    term: Term,
    scale: Int,
    pub rest: Term,
    /// `scale * term = rest`, or with a modulus `term % modulus = rest % modulus`.
    fact: Fact,
}

impl Equation {
    /// From `a % m = a - m * (a / m)`.
    pub fn of_residue(prover: &Prover, residue: Term) -> Result<Equation> {
        let [dividend, divisor] = prover.operands(residue);
        Ok(Equation {
            polynomial: (*prover.polynomial(prover.sub(dividend, residue))?).clone(),
            lead: vec![residue],
            quotient: Some(prover.quotient(dividend, divisor)),
            fact: prover.recombination(dividend, divisor)?,
        })
    }

    /// `fact` is the law's without its conditions, and `subject` an atom of the rewritten difference.
    pub fn of_law(prover: &Prover, law: &Law, fact: Fact, difference: Rewrite, subject: Term) -> Result<Option<Self>> {
        let polynomial = (*prover.polynomial(difference.term)?).clone();
        let holders = polynomial.iter().filter(|(monomial, _)| monomial.contains(&subject)).count();
        if holders != 1 || polynomial.coefficient(&[subject]) == Int::ZERO {
            return Ok(None);
        }
        let fact = if law.modulus.is_some() { as_multiple(prover, fact)? } else { prover.reflect(fact)? };
        let quotient = law.modulus.map(|modulus| prover.quotient(law.difference, modulus));
        Ok(Some(Equation { polynomial, lead: vec![subject], quotient, fact: prover.transport(fact, difference)? }))
    }

    /// An exact equation, led by its greatest monomial.
    fn exact(prover: &Prover, fact: Fact) -> Result<Option<Equation>> {
        let polynomial = (*prover.polynomial(prover.sub(fact.left(), fact.right()))?).clone();
        let rank = |monomial: &&Monomial| (monomial.len(), monomial.iter().rev().copied().collect::<Vec<_>>());
        let lead = polynomial.iter().map(|(monomial, _)| monomial).max_by_key(rank).filter(|lead| !lead.is_empty());
        Ok(lead.cloned().map(|lead| Equation { polynomial, lead, quotient: None, fact }))
    }

    pub fn is_monic(&self) -> bool {
        [Int::ONE, Int::NEG_ONE].contains(&self.polynomial.coefficient(&self.lead))
    }

    /// Removes one power of the leading monomial from a term, if it has any.
    pub fn eliminate(&self, prover: &Prover, term: Term, modulus: Option<Term>) -> Result<Option<Step>> {
        let (whole, leading) = (prover.polynomial(term)?, self.polynomial.coefficient(&self.lead));
        let multiples: Vec<(Monomial, &Int)> =
            whole.iter().filter_map(|(monomial, c)| Some((cofactor(monomial, &self.lead)?, c))).collect();
        if multiples.is_empty() {
            return Ok(None);
        }
        let common = multiples.iter().fold(leading.clone(), |common, (_, c)| Int::from((&common).gcd(*c)));
        let scale = &leading * leading.signum() / common;
        if modulus.is_some() && scale != Int::ONE {
            return Ok(None);
        }
        let factor = sum_of(multiples.into_iter().map(|(monomial, c)| (monomial, c * &scale / &leading)));
        let mut rest = Polynomial::default();
        rest.add_scaled(&whole, &scale);
        rest.add_scaled(&factor.times(&self.polynomial), &Int::NEG_ONE);
        prover.tick(60 * rest.iter().count())?;
        let (factor, rest) = (prover.term_of(&factor), prover.term_of(&rest));
        let fact = match modulus {
            None => prover.by_multiple(prover.mul(prover.int(scale.clone()), term), rest, factor, &self.fact)?,
            Some(modulus) => {
                let multiple = prover.mul(factor, self.quotient.unwrap_or(prover.int(0)));
                let shift = prover.shifted(Arith::Rem, rest, modulus, multiple)?;
                let regrouped = prover.by_multiple(term, prover.args(shift.left())[0], factor, &self.fact)?;
                prover.transitive(prover.in_argument(prover.remainder(term, modulus), 0, regrouped)?, shift)?
            }
        };
        Ok(Some(Step { term, scale, rest, fact }))
    }
}

impl Step {
    /// From the proof that the rest vanishes, to the same of the term.
    pub fn conclude(self, prover: &Prover, proof: Fact) -> Result<Fact> {
        let scaled = prover.transitive(self.fact, prover.reflect(proof)?)?;
        if prover.op(scaled.left()) == Op::Arith(Arith::Rem) {
            return prover.affirm(scaled);
        }
        let half = |sign: Int, goal: Term| {
            let premises = vec![(sign, scaled.clone()), (self.scale.clone(), prover.assume((goal, false))?)];
            prover.by_contradiction((goal, true), prover.combination(premises)?)
        };
        let zero = prover.int(0);
        let halves = vec![half(Int::NEG_ONE, prover.le(self.term, zero))?, half(Int::ONE, prover.le(zero, self.term))?];
        prover.affirm(prover.infer(Rule::Antisymmetry {}, halves)?)
    }
}

/// The steps that reduce a term as far as the equations go.
fn reduce(prover: &Prover, mut term: Term, equations: &[Equation], modulus: Option<Term>) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    let next = |term| equations.iter().find_map(|it| it.eliminate(prover, term, modulus).transpose()).transpose();
    while let Some(step) = next(term)? {
        term = step.rest;
        steps.push(step);
    }
    Ok(steps)
}

/// Proves that a term vanishes from these equations, the known ones and the meaning of division.
pub fn by_elimination(context: &Context, term: Term, modulus: Option<Term>, facts: Vec<Fact>) -> Result<Option<Fact>> {
    let (prover, mut facts) = (context.prover, facts);
    for known in context.known.iter().filter(|known| known.row.as_ref().is_some_and(|row| row.is_equation)) {
        facts.push(prover.reflect(known.fact.clone())?);
    }
    let sides: Vec<Term> = facts.iter().flat_map(|fact| [fact.left(), fact.right()]).chain([term]).collect();
    for [dividend, divisor] in prover.divisions_in(&sides) {
        facts.push(prover.recombination(dividend, divisor)?);
    }
    let mut equations = Vec::new();
    for fact in facts.into_iter().filter(|fact| prover.ty(fact.left()) == Type::Int) {
        let difference = prover.sub(fact.left(), fact.right());
        let mut fact = prover.by_multiple(difference, prover.int(0), prover.int(1), &fact)?;
        for step in reduce(prover, difference, &equations, None)? {
            let scaled = prover.in_argument(step.fact.left(), 1, fact)?;
            let zero = prover.transitive(scaled.clone(), prover.ring(scaled.right(), prover.int(0))?)?;
            fact = prover.transitive(prover.symmetric(step.fact)?, zero)?;
        }
        equations.extend(Equation::exact(prover, fact)?);
    }
    let steps = reduce(prover, term, &equations, modulus)?;
    if steps.last().is_none_or(|step| step.rest != prover.int(0)) {
        return Ok(None);
    }
    steps.into_iter().try_rfold(zero_vanishes(prover, modulus)?, |proof, step| step.conclude(prover, proof)).map(Some)
}
