//! Integers that are written as exact fractions, as sums of polynomials are.

use dashu_int::ops::Gcd;
use specc_kernel::{Op, Polynomial, Term};
use specc_logic::Result;
use specc_program::Workspace;
use specc_solver::Context;
use specc_vm::{Arith, Int};

use super::polynomials::factored;

/// `numerator / denominator`, with a positive denominator and nothing left over.
#[derive(Clone, PartialEq)]
pub struct Fraction {
    pub numerator: Term,
    pub denominator: Int,
}

impl From<Term> for Fraction {
    fn from(numerator: Term) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
    }
}

impl Fraction {
    /// A term with fractions put in for some of its parts, which must stand in sums, products and branches only.
    pub fn of(workspace: &Workspace, term: Term, images: &[(Term, Fraction)]) -> Option<Fraction> {
        let image = |part| images.iter().find(|(old, _)| *old == part).map(|(_, new)| new);
        if let Some(image) = image(term) {
            return Some(image.clone());
        }
        if !workspace.any_subterm(term, |part| image(part).is_some_and(|new| new.denominator != Int::ONE)) {
            return Some(workspace.replace_with(term, |part| image(part).map(|new| new.numerator)).into());
        }
        let of = |part| Fraction::of(workspace, part, images);
        let op = workspace.op(term);
        let joined = |a, b| Some(of(a)?.beside(workspace, &of(b)?, |a, b| workspace.apply(op, &[a, b])));
        Some(match (op, &*workspace.args(term)) {
            (Op::Arith(Arith::Mul), &[a, b]) => {
                let (a, b) = (of(a)?, of(b)?);
                Fraction::from(workspace.mul(a.numerator, b.numerator)).over(&(a.denominator * b.denominator))
            }
            (Op::Arith(Arith::Add | Arith::Sub), &[a, b]) => joined(a, b)?,
            (Op::Ite, &[test, a, b]) => Fraction::choice(workspace, of(test)?.numerator, &of(a)?, &of(b)?),
            (Op::Le | Op::Eq, &[a, b]) => joined(a, b)?.numerator.into(),
            _ => return None,
        })
    }

    pub fn at(&self, workspace: &Workspace, binding: &[(Term, Term)]) -> Fraction {
        Fraction { numerator: workspace.replace(self.numerator, binding), denominator: self.denominator.clone() }
    }

    pub fn over(self, divisor: &Int) -> Fraction {
        Fraction { numerator: self.numerator, denominator: self.denominator * divisor }
    }

    pub fn plus(&self, workspace: &Workspace, other: &Fraction) -> Fraction {
        self.beside(workspace, other, |a, b| workspace.add(a, b))
    }

    pub fn minus(&self, workspace: &Workspace, other: &Fraction) -> Fraction {
        self.beside(workspace, other, |a, b| workspace.sub(a, b))
    }

    pub fn choice(workspace: &Workspace, test: Term, then: &Fraction, otherwise: &Fraction) -> Fraction {
        then.beside(workspace, otherwise, |a, b| workspace.computed(workspace.ite(test, a, b)))
    }

    /// Joins the numerators over the least common denominator.
    fn beside(&self, workspace: &Workspace, other: &Fraction, join: impl FnOnce(Term, Term) -> Term) -> Fraction {
        let common = Int::from((&self.denominator).gcd(&other.denominator));
        let denominator = &self.denominator * &other.denominator / common;
        let widened = |part: &Fraction| match &denominator / &part.denominator {
            factor if factor == Int::ONE => part.numerator,
            factor => workspace.mul(workspace.int(factor), part.numerator),
        };
        Fraction { numerator: join(widened(self), widened(other)), denominator }
    }

    /// In lowest terms, with the numerator in normal form.
    pub fn reduced(&self, workspace: &Workspace) -> Result<Fraction> {
        let whole = workspace.polynomial(self.numerator)?;
        let common = whole.iter().fold(self.denominator.clone(), |common, (_, c)| Int::from((&common).gcd(c)));
        let mut numerator = Polynomial::default();
        for (monomial, coefficient) in whole.iter() {
            numerator.add_scaled(&Polynomial::monomial(monomial.clone(), coefficient / &common), &Int::ONE);
        }
        Ok(Fraction { numerator: workspace.term_of(&numerator), denominator: &self.denominator / common })
    }

    pub fn simplified(&self, workspace: &Workspace, context: &Context) -> Result<Fraction> {
        Fraction { numerator: context.branch().simplify(self.numerator)?.term, ..self.clone() }.reduced(workspace)
    }

    /// As source has it, with the numerator factored.
    pub fn written(&self, workspace: &Workspace) -> Result<Term> {
        let numerator = factored(workspace, &*workspace.polynomial(self.numerator)?)?;
        let divisor = (self.denominator != Int::ONE).then(|| workspace.int(self.denominator.clone()));
        Ok(divisor.map_or(numerator, |divisor| workspace.quotient(numerator, divisor)))
    }

    /// What is zero just if the term has this value.
    pub fn gap_to(&self, workspace: &Workspace, term: Term) -> Term {
        workspace.sub(workspace.mul(workspace.int(self.denominator.clone()), term), self.numerator)
    }
}
