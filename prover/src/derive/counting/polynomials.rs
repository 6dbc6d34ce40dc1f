//! Division and factoring of polynomials.

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_vm::{Arith, Int};

use crate::auto::cofactor;
use crate::logic::constant;
use crate::meter::Result;
use crate::source::Workspace;

/// No factor is looked for in a polynomial of more atoms than this.
const MOST_FACTORED_ATOMS: usize = 5;

fn leading(polynomial: &Polynomial) -> Option<(&Monomial, &Int)> {
    polynomial.iter().max_by_key(|(monomial, _)| (monomial.len(), monomial.iter().rev().collect_vec()))
}

/// The quotient, if nothing is left over.
pub fn exact_quotient(dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
    let (lead, factor) = leading(divisor)?;
    let (mut rest, mut quotient) = (dividend.clone(), Polynomial::default());
    while let Some((monomial, coefficient)) = leading(&rest) {
        (coefficient % factor == Int::ZERO).then_some(())?;
        let part = Polynomial::monomial(cofactor(monomial, lead)?, coefficient / factor);
        rest.add_scaled(&part.times(divisor), &Int::NEG_ONE);
        quotient.add_scaled(&part, &Int::ONE);
    }
    Some(quotient)
}

impl Workspace<'_> {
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

    /// A polynomial that is linear in some atoms, with each of those written once.
    pub fn collected(&self, term: Term, is_wanted: impl Fn(Term) -> bool) -> Result<Term> {
        let (mut rest, mut multiples) = (term, Vec::new());
        for atom in self.atoms(&*self.polynomial(term)?).into_iter().filter(|&atom| is_wanted(atom)) {
            let Some([slope, others]) = self.as_linear(rest, atom)? else { return Ok(term) };
            multiples.push((slope, atom));
            rest = others;
        }
        Ok(multiples.into_iter().fold(rest, |sum, (slope, atom)| self.plus_multiple(sum, slope, atom)))
    }

    /// A polynomial as a person would write it: a product where it has linear factors, or a sum of such products.
    pub fn factored(&self, polynomial: &Polynomial) -> Result<Term> {
        let atoms = self.atoms(polynomial);
        let is_separable = atoms.len() > 1 && polynomial.iter().all(|(monomial, _)| monomial.iter().all_equal());
        let (factor, product) = self.as_product(polynomial)?;
        if product.len() > 1 || !is_separable || polynomial.iter().all(|(monomial, _)| monomial.len() < 2) {
            return Ok(if product.len() > 1 { self.product_of(factor, product) } else { self.term_of(polynomial) });
        }
        let mut summands = vec![(polynomial.coefficient(&[]), Vec::new())];
        for atom in atoms {
            let mut part = Polynomial::default();
            for (monomial, coefficient) in polynomial.iter().filter(|(monomial, _)| monomial.contains(&atom)) {
                part.add_scaled(&Polynomial::monomial(monomial.clone(), Int::ONE), coefficient);
            }
            summands.push(self.as_product(&part)?);
        }
        summands.retain(|(factor, _)| *factor != Int::ZERO);
        summands.sort_by_key(|(factor, product)| (product.is_empty(), *factor < Int::ZERO));
        let sum = summands.into_iter().fold(None, |sum, (factor, product)| match sum {
            None => Some(self.product_of(factor, product)),
            Some(sum) if factor < Int::ZERO => Some(self.sub(sum, self.product_of(-factor, product))),
            Some(sum) => Some(self.add(sum, self.product_of(factor, product))),
        });
        Ok(sum.expect("there are several atoms"))
    }

    fn product_of(&self, factor: Int, mut product: Vec<Term>) -> Term {
        // The sign goes into a sum where it can, and `-1 * ...` is avoided.
        if factor == Int::NEG_ONE
            && let Some(last) = product.last_mut()
        {
            let negated = self.sub(self.int(0), *last);
            *last = self.tidy(negated).unwrap_or(negated);
            return self.product_of(Int::ONE, product);
        }
        let factor = (factor != Int::ONE || product.is_empty()).then(|| self.int(factor));
        factor.into_iter().chain(product).reduce(|a, b| self.mul(a, b)).expect("one factor stays")
    }

    /// A constant and the other factors.
    fn as_product(&self, polynomial: &Polynomial) -> Result<(Int, Vec<Term>)> {
        let content = polynomial.iter().map(|(_, c)| c.clone()).reduce(|a, b| Int::from((&a).gcd(&b)));
        let (Some(content), Some((_, lead))) = (content, leading(polynomial)) else {
            return Ok((Int::ZERO, Vec::new()));
        };
        let content = &content * content.signum() * lead.signum();
        let mut rest = exact_quotient(polynomial, &constant(content.clone())).expect("the content divides it");
        let atoms = Some(self.atoms(polynomial)).filter(|atoms| atoms.len() <= MOST_FACTORED_ATOMS).unwrap_or_default();
        let scaled = |factor: i32, atom| self.mul(self.int(factor), atom);
        let singles = (1..=4).cartesian_product(&atoms).map(|(factor, &atom)| scaled(factor, atom));
        let pairs = atoms.iter().tuple_combinations().flat_map(|(&a, &b)| [self.sub(b, a), self.add(a, b)]);
        let mut factors = Vec::new();
        for (stem, offset) in singles.chain(pairs).cartesian_product([0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5]) {
            let candidate = self.polynomial(self.add(stem, self.int(offset)))?;
            self.tick(40 * rest.iter().count())?;
            while let Some(quotient) = exact_quotient(&rest, &candidate) {
                factors.push(self.term_of(&candidate));
                rest = quotient;
            }
        }
        match rest.as_constant() {
            Some(unit) => Ok((content * unit, factors)),
            None => Ok((content, [factors, vec![self.term_of(&rest)]].concat())),
        }
    }
}
