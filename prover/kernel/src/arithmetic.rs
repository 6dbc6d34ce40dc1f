//! Arithmetic by certificate: the search finds the weights, and the kernel adds up.

use specc_vm::{Arith, Int};

use crate::polynomial::words;
use crate::{Op, Polynomial, Result, Term, Theorem, Theory, ensure, reject};

impl Theory {
    /// The term that a proved comparison shows to be at least zero.
    ///
    /// Reading a denied `a <= b` as `a - b - 1 >= 0` is all the integer rounding there is: any cut follows from it by
    /// contradiction.
    pub fn slack(&self, comparison: &Theorem) -> Result<Term> {
        let (formula, holds) = self.concluded_literal(comparison)?;
        match (self.op(formula), &*self.args(formula)) {
            (Op::Le, &[a, b]) if holds => Ok(self.sub(b, a)),
            (Op::Le, &[a, b]) => Ok(self.sub(self.sub(a, b), self.int(1))),
            _ => reject("the premise is not a comparison"),
        }
    }

    pub(crate) fn check_combination(&self, weights: &[Int], premises: &[&Theorem]) -> Result<()> {
        ensure(weights.len() == premises.len(), "each premise needs one weight")?;
        let mut sum = Polynomial::default();
        for (weight, premise) in weights.iter().zip(premises) {
            let term = match self.try_apply(Op::Arith(Arith::Sub), &[premise.left, premise.right]) {
                Ok(zero) => zero,
                Err(_) => {
                    ensure(*weight >= Int::ZERO, "an inequality has a negative weight")?;
                    self.slack(premise)?
                }
            };
            let polynomial = self.polynomial(term)?;
            self.spend(polynomial.weight().saturating_mul(words(weight)))?;
            sum.add_scaled(&polynomial, weight);
        }
        ensure(sum.as_constant().is_some_and(|total| total < Int::ZERO), "the sum is not a negative constant")
    }

    /// The two sides of `a <= b` and `b <= a`.
    pub(crate) fn squeezed(&self, below: &Theorem, above: &Theorem) -> Result<(Term, Term)> {
        match (self.op(below.left), &*self.args(below.left), self.as_bool(below.right)) {
            (Op::Le, &[a, b], Some(true)) if self.concluded_literal(above)? == (self.le(b, a), true) => Ok((a, b)),
            _ => reject("the premises are not opposite comparisons"),
        }
    }

    pub(crate) fn division(&self, a: Term, b: Term) -> Result<Term> {
        let quotient = self.try_apply(Op::Arith(Arith::Div), &[a, b])?;
        let remainder = self.apply(Op::Arith(Arith::Rem), &[a, b]);
        let zero = self.int(0);
        let below_magnitude = self.or(self.lt(remainder, b), self.lt(remainder, self.sub(zero, b)));
        let in_range = self.and(self.le(zero, remainder), below_magnitude);
        let recombines = self.eq(a, self.add(self.mul(b, quotient), remainder));
        Ok(self.and(recombines, self.ite(self.eq(b, zero), self.eq(quotient, zero), in_range)))
    }
}
