//! Integer terms as polynomials over whatever is not a sum, a difference, a product or a literal.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use specc_vm::{Arith, Int, Type};

use crate::{Op, Result, Term, Theory, ensure};

/// No single product may cost more, so that a short term cannot stand for a huge polynomial.
const MAX_PRODUCT_WORK: usize = 1 << 18;

/// The work that pays for the memory of even the smallest polynomial: one node of its tree.
const TREE_WORK: usize = 20;

/// A product of atoms, sorted and with repeats. The empty one is 1.
pub type Monomial = Vec<Term>;

/// A sum of monomials, each with a coefficient other than zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Int>);

impl Polynomial {
    pub fn monomial(mut atoms: Monomial, coefficient: Int) -> Polynomial {
        atoms.sort_unstable();
        let mut result = Polynomial::default();
        result.add_monomial(atoms, coefficient);
        result
    }

    /// The monomials in order, the constant one first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Int)> + Clone {
        self.0.iter()
    }

    pub fn coefficient(&self, monomial: &[Term]) -> Int {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<Int> {
        self.0.keys().all(Vec::is_empty).then(|| self.coefficient(&[]))
    }

    /// `self += factor * other`
    pub fn add_scaled(&mut self, other: &Polynomial, factor: &Int) {
        for (monomial, coefficient) in other.iter() {
            self.add_monomial(monomial.clone(), coefficient * factor);
        }
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, a) in self.iter() {
            for (right, b) in other.iter() {
                let mut monomial = [&left[..], &right[..]].concat();
                monomial.sort_unstable();
                product.add_monomial(monomial, a * b);
            }
        }
        product
    }

    fn add_monomial(&mut self, monomial: Monomial, coefficient: Int) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient == Int::ZERO => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if *entry.get() == Int::ZERO {
                    entry.remove();
                }
            }
        }
    }

    /// Roughly its size in words.
    pub(crate) fn weight(&self) -> usize {
        self.iter().map(|(monomial, coefficient)| monomial.len() + words(coefficient)).sum()
    }
}

pub(crate) fn words(value: &Int) -> usize {
    value.as_sign_words().1.len().max(1)
}

impl Theory {
    pub fn polynomial(&self, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.polynomials.borrow().get(&term) {
            return Ok(known.clone());
        }
        ensure(self.ty(term) == Type::Int, "the term is not an integer")?;
        let polynomial = Rc::new(match (self.op(term), &*self.args(term)) {
            (Op::Arith(op @ (Arith::Add | Arith::Sub | Arith::Mul)), &[a, b]) => {
                self.ensure_shallow(term)?;
                self.combine(op, &*self.polynomial(a)?, &*self.polynomial(b)?)?
            }
            _ => match self.as_int(term) {
                Some(value) => Polynomial::monomial(Vec::new(), value),
                None => Polynomial::monomial(vec![term], Int::ONE),
            },
        });
        self.spend(TREE_WORK + 2 * polynomial.0.len())?;
        self.polynomials.borrow_mut().insert(term, polynomial.clone());
        Ok(polynomial)
    }

    fn combine(&self, op: Arith, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.spend(a.weight() + b.weight())?;
        if op == Arith::Mul {
            let work = a.weight().saturating_mul(b.weight());
            ensure(work <= MAX_PRODUCT_WORK, "a polynomial is too large")?;
            self.spend(work)?;
            return Ok(a.times(b));
        }
        let mut sum = a.clone();
        sum.add_scaled(b, &if op == Arith::Add { Int::ONE } else { Int::NEG_ONE });
        Ok(sum)
    }

    pub(crate) fn same_polynomial(&self, a: Term, b: Term) -> Result<bool> {
        let (a, b) = (self.polynomial(a)?, self.polynomial(b)?);
        self.spend(a.weight())?;
        Ok(a == b)
    }
}
