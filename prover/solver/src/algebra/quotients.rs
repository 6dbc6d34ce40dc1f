//! How the quotients and remainders of neighbouring dividends are related.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result};
use specc_vm::{Arith, Int, Type};

use super::vanishes;
use crate::{Context, Prover};

/// Two dividends, of which `high` exceeds `low` by no more than the divisor.
pub struct Carry {
    low: Term,
    high: Term,
    divisor: Term,
}

impl Carry {
    fn remainder(&self, prover: &Prover) -> Term {
        prover.add(prover.remainder(self.low, self.divisor), prover.sub(self.high, self.low))
    }

    /// Whether the higher dividend has the higher quotient.
    pub fn test(&self, prover: &Prover) -> Term {
        prover.le(self.divisor, self.remainder(prover))
    }

    /// The quotient and the remainder of the higher dividend by those of the lower, where the test is decided.
    pub fn equations(&self, context: &mut Context, carries: bool) -> Result<Option<[Fact; 2]>> {
        let (prover, carried) = (context.prover, context.prover.int(u8::from(carries)));
        let remainder = prover.sub(self.remainder(prover), prover.mul(carried, self.divisor));
        let quotient = prover.add(prover.quotient(self.low, self.divisor), carried);
        let whole = prover.add(remainder, prover.mul(self.divisor, quotient));
        let recombines = prover.recombination(self.low, self.divisor)?;
        divided(context, prover.by_multiple(self.high, whole, prover.int(1), &recombines)?)
    }
}

/// From `a % m == 0` to `a = m * (a / m) + 0`.
pub fn as_multiple(prover: &Prover, vanishes: Fact) -> Result<Fact> {
    let vanishes = prover.reflect(vanishes)?;
    let [dividend, divisor] = prover.operands(vanishes.left());
    let whole = prover.recombination(dividend, divisor)?;
    prover.transitive(whole.clone(), prover.in_argument(whole.right(), 1, vanishes)?)
}

/// That zero is zero, or a multiple of the modulus.
pub fn zero_vanishes(prover: &Prover, modulus: Option<Term>) -> Result<Fact> {
    let Some(modulus) = modulus else { return prover.reduction(vanishes(prover, prover.int(0), None)) };
    let any = prover.variable(0, Type::Int);
    let formula = vanishes(prover, prover.int(0), Some(any));
    let law = prover.identity(formula, || prover.prove_law_of_division(None, formula))?;
    prover.affirm(prover.instance(&law, &[(any, modulus)])?)
}

/// From `a = r + m * q` to `a / m = q` and `a % m = r`, if `r` is shown to lie in `0..m`.
pub fn divided(context: &mut Context, split: Fact) -> Result<Option<[Fact; 2]>> {
    let prover = context.prover;
    let [remainder, multiple] = prover.operands(split.right());
    let [divisor, quotient] = prover.operands(multiple);
    let [r, m, q] = [0, 1, 2].map(|index| prover.variable(index, Type::Int));
    let in_range = prover.and(prover.le(prover.int(0), r), prover.lt(r, m));
    let binding = [(r, remainder), (m, divisor), (q, quotient)];
    let Some(fits) = context.established(prover.replace(in_range, &binding), true)? else { return Ok(None) };
    let part = |op, value| {
        let formula = prover.eq(prover.apply(Op::Arith(op), &[prover.add(r, prover.mul(m, q)), m]), value);
        let law = prover.identity(formula, || {
            let mut context = Context::new(prover).knowing([prover.assume((in_range, true))?]);
            context.settle()?;
            prover.reflect(context.decides(formula, true)?.or_refuse("division is not unique")?)
        })?;
        let law = prover.cut(fits.clone(), prover.instance(&law, &binding)?)?;
        let whole = prover.apply(Op::Arith(op), &[split.left(), divisor]);
        prover.transitive(prover.in_argument(whole, 0, split.clone())?, law)
    };
    Ok(Some([part(Arith::Div, q)?, part(Arith::Rem, r)?]))
}

/// The ranges of the remainders in a term whose divisors are not literals, unless they have been asked for before.
pub fn new_ranges(context: &mut Context, term: Term, modulus: Option<Term>) -> Result<Vec<Fact>> {
    let (prover, mut ranges) = (context.prover, Vec::new());
    for [dividend, divisor] in prover.divisions_in(&[term]) {
        let is_wanted = !prover.is_value(divisor) && Some(divisor) != modulus && !prover.weight(dividend).has_ite;
        if is_wanted
            && !context.instantiated.contains(&prover.quotient(dividend, divisor))
            && context.shows(prover.lt(prover.int(0), divisor))?
        {
            context.instantiated.insert(prover.quotient(dividend, divisor));
            ranges.push(prover.division_axiom(dividend, divisor)?[1].clone());
        }
    }
    Ok(ranges)
}

/// Two divisions in a term or in the facts that have not been related yet, and can be.
pub fn carry_in(context: &mut Context, term: Term, modulus: Option<Term>) -> Result<Option<Carry>> {
    let prover = context.prover;
    let divisions = |roots: &[Term]| prover.divisions_in(roots).into_iter().filter(|&[_, it]| Some(it) != modulus);
    let (own, others) = (divisions(&[term]).collect_vec(), divisions(&context.assumptions()).collect_vec());
    let mut pairs: Vec<_> = own.iter().cartesian_product(&own).collect();
    pairs.extend(own.iter().cartesian_product(&others).flat_map(|(a, b)| [(a, b), (b, a)]));
    // Arithmetic relates the facts among themselves, unless the divisor is unknown.
    pairs.extend(others.iter().cartesian_product(&others).filter(|([_, divisor], _)| !prover.is_value(*divisor)));
    for (&[high, divisor], &[low, _]) in pairs.into_iter().filter(|(a, b)| a[1] == b[1]) {
        let Some(gap) = prover.polynomial(prover.sub(high, low))?.as_constant() else { continue };
        let mark = prover.eq(prover.quotient(high, divisor), prover.quotient(low, divisor));
        let is_new = own.contains(&[high, divisor]) || !context.instantiated.contains(&mark);
        if gap > Int::ZERO && is_new && context.shows(prover.le(prover.int(gap), divisor))? {
            context.instantiated.insert(mark);
            return Ok(Some(Carry { low, high, divisor }));
        }
    }
    Ok(None)
}
