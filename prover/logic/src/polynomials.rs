//! Integer terms as polynomials, and the way back.

use itertools::Itertools;
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_vm::{Arith, Int, Type};

use crate::{Logic, Result};

/// What is left of a monomial without another, if that divides it.
pub fn cofactor(monomial: &[Term], part: &[Term]) -> Option<Monomial> {
    let mut rest = monomial.to_vec();
    for atom in part {
        rest.remove(rest.iter().position(|other| other == atom)?);
    }
    Some(rest)
}

pub fn constant(value: impl Into<Int>) -> Polynomial {
    Polynomial::monomial(Vec::new(), value.into())
}

impl Logic<'_> {
    /// The normal form of a polynomial: what is added, what is subtracted, then the constant.
    pub fn term_of(&self, polynomial: &Polynomial) -> Term {
        let scaled = |monomial: &[Term], factor: Int| {
            let factor = (factor != Int::ONE || monomial.is_empty()).then(|| self.int(factor));
            factor.into_iter().chain(monomial.iter().copied()).reduce(|a, b| self.mul(a, b)).expect("one factor stays")
        };
        let mut parts: Vec<_> = polynomial.iter().collect();
        let has_addend = parts.iter().any(|(monomial, factor)| !monomial.is_empty() && **factor > Int::ZERO);
        parts.sort_by_key(|(monomial, factor)| (monomial.is_empty() && has_addend, **factor < Int::ZERO));
        let sum = parts.into_iter().fold(None, |sum, (monomial, factor)| {
            Some(match sum {
                None => scaled(monomial, factor.clone()),
                Some(sum) if *factor < Int::ZERO => self.sub(sum, scaled(monomial, -factor)),
                Some(sum) => self.add(sum, scaled(monomial, factor.clone())),
            })
        });
        sum.unwrap_or_else(|| self.int(0))
    }

    /// An integer term with its outermost sums and products in normal form. Any other term is left alone.
    pub fn tidy(&self, term: Term) -> Result<Term> {
        Ok(if self.ty(term) == Type::Int { self.term_of(&*self.polynomial(term)?) } else { term })
    }

    /// The terms that an integer term is a polynomial in.
    pub fn atoms(&self, polynomial: &Polynomial) -> Vec<Term> {
        polynomial.iter().flat_map(|(monomial, _)| monomial).copied().sorted_unstable().dedup().collect()
    }

    pub fn is_compound_sum(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Arith(Arith::Add | Arith::Sub | Arith::Mul))
    }

    pub fn quotient(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Div), &[a, b])
    }

    pub fn remainder(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Rem), &[a, b])
    }

    pub fn as_division(&self, term: Term) -> Option<[Term; 2]> {
        matches!(self.op(term), Op::Arith(Arith::Div | Arith::Rem)).then(|| self.operands(term))
    }

    /// `[slope, rest]`, if the term is `slope * x + rest` and neither mentions `x`.
    pub fn as_linear(&self, term: Term, x: Term) -> Result<Option<[Term; 2]>> {
        let (mut slope, mut rest) = (Polynomial::default(), Polynomial::default());
        for (monomial, coefficient) in self.polynomial(term)?.iter() {
            match cofactor(monomial, &[x]) {
                Some(others) => slope.add_scaled(&Polynomial::monomial(others, Int::ONE), coefficient),
                None => rest.add_scaled(&Polynomial::monomial(monomial.clone(), Int::ONE), coefficient),
            }
        }
        let parts = [self.term_of(&slope), self.term_of(&rest)];
        Ok(parts.iter().all(|&part| !self.contains(part, x)).then_some(parts))
    }

    /// The factor on a variable in a term, if it is the same in all branches.
    pub fn slope(&self, term: Term, variable: Term) -> Result<Option<Term>> {
        if term == variable || !self.contains(term, variable) {
            return Ok(Some(self.int(u8::from(term == variable))));
        }
        let (op, args) = (self.op(term), self.args(term));
        let ([.., a, b], Op::Ite | Op::Arith(Arith::Add | Arith::Sub | Arith::Mul)) = (&*args, op) else {
            return Ok(None);
        };
        let Some((x, y)) = self.slope(*a, variable)?.zip(self.slope(*b, variable)?) else { return Ok(None) };
        Ok(match op {
            Op::Ite => Some(x).filter(|_| x == y && !self.contains(args[0], variable)),
            Op::Arith(Arith::Mul) => Some(self.tidy(self.add(self.mul(x, *b), self.mul(*a, y)))?),
            _ => Some(self.tidy(self.apply(op, &[x, y]))?),
        })
    }

    /// `sum + factor * term`, without needless zeros, ones and signs.
    pub fn plus_multiple(&self, sum: Term, factor: Term, term: Term) -> Term {
        let (zero, one) = (self.int(0), self.int(1));
        let subtracted = self.as_int(factor).filter(|factor| *factor < Int::ZERO);
        let size = subtracted.as_ref().map_or(factor, |factor| self.int(-factor));
        let product = if size == one { term } else { self.mul(size, term) };
        match subtracted {
            _ if factor == zero || term == zero => sum,
            Some(_) => self.sub(sum, product),
            None if sum == zero => product,
            None => self.add(sum, product),
        }
    }
}
