//! Integers that are written as exact fractions, as sums of polynomials are.

use dashu_int::ops::Gcd;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{Arith, Int};

use crate::auto::Context;
use crate::meter::Result;
use crate::source::Workspace;

/// `numerator / denominator`, with a positive denominator and nothing left over.
#[derive(Clone, PartialEq)]
pub struct Scaled {
    pub numerator: Term,
    pub denominator: Int,
}

impl From<Term> for Scaled {
    fn from(numerator: Term) -> Scaled {
        Scaled { numerator, denominator: Int::ONE }
    }
}

impl Scaled {
    /// A term with fractions put in for some of its parts, which must stand in sums, products and branches only.
    pub fn of(workspace: &Workspace, term: Term, images: &[(Term, Scaled)]) -> Option<Scaled> {
        let image = |part| images.iter().find(|(old, _)| *old == part).map(|(_, new)| new);
        if let Some(image) = image(term) {
            return Some(image.clone());
        }
        if !workspace.any_subterm(term, |part| image(part).is_some_and(|new| new.denominator != Int::ONE)) {
            return Some(workspace.replace_with(term, |part| image(part).map(|new| new.numerator)).into());
        }
        let of = |part| Scaled::of(workspace, part, images);
        Some(match (workspace.op(term), &*workspace.args(term)) {
            (Op::Arith(Arith::Mul), &[a, b]) => {
                let (a, b) = (of(a)?, of(b)?);
                Scaled {
                    numerator: workspace.mul(a.numerator, b.numerator),
                    denominator: a.denominator * b.denominator,
                }
            }
            (op @ Op::Arith(Arith::Add | Arith::Sub), &[a, b]) => {
                of(a)?.beside(workspace, &of(b)?, |a, b| workspace.apply(op, &[a, b]))
            }
            (Op::Ite, &[test, a, b]) => Scaled::choice(workspace, of(test)?.numerator, &of(a)?, &of(b)?),
            (op @ (Op::Le | Op::Eq), &[a, b]) => {
                of(a)?.beside(workspace, &of(b)?, |a, b| workspace.apply(op, &[a, b])).numerator.into()
            }
            _ => return None,
        })
    }

    /// The same with fractions put into the numerator.
    pub fn with(&self, workspace: &Workspace, images: &[(Term, Scaled)]) -> Option<Scaled> {
        Some(Scaled::of(workspace, self.numerator, images)?.over(&self.denominator))
    }

    pub fn at(&self, workspace: &Workspace, binding: &[(Term, Term)]) -> Scaled {
        Scaled { numerator: workspace.replace(self.numerator, binding), denominator: self.denominator.clone() }
    }

    pub fn over(self, divisor: &Int) -> Scaled {
        Scaled { numerator: self.numerator, denominator: self.denominator * divisor }
    }

    pub fn plus(&self, workspace: &Workspace, other: &Scaled) -> Scaled {
        self.beside(workspace, other, |a, b| workspace.add(a, b))
    }

    pub fn minus(&self, workspace: &Workspace, other: &Scaled) -> Scaled {
        self.beside(workspace, other, |a, b| workspace.sub(a, b))
    }

    pub fn choice(workspace: &Workspace, test: Term, then: &Scaled, otherwise: &Scaled) -> Scaled {
        then.beside(workspace, otherwise, |a, b| workspace.computed(workspace.ite(test, a, b)))
    }

    /// Joins the numerators over the least common denominator.
    fn beside(&self, workspace: &Workspace, other: &Scaled, join: impl FnOnce(Term, Term) -> Term) -> Scaled {
        let denominator =
            &self.denominator * &other.denominator / Int::from((&self.denominator).gcd(&other.denominator));
        let widened = |part: &Scaled| match &denominator / &part.denominator {
            factor if factor == Int::ONE => part.numerator,
            factor => workspace.mul(workspace.int(factor), part.numerator),
        };
        Scaled { numerator: join(widened(self), widened(other)), denominator }
    }

    /// In lowest terms, with the numerator in normal form.
    pub fn reduced(&self, workspace: &Workspace) -> Result<Scaled> {
        let whole = workspace.polynomial(self.numerator)?;
        let common = whole.iter().fold(self.denominator.clone(), |common, (_, c)| Int::from((&common).gcd(c)));
        let mut numerator = Polynomial::default();
        for (monomial, coefficient) in whole.iter() {
            numerator.add_scaled(&Polynomial::monomial(monomial.clone(), coefficient / &common), &Int::ONE);
        }
        Ok(Scaled { numerator: workspace.term_of(&numerator), denominator: &self.denominator / common })
    }

    pub fn simplified(&self, workspace: &Workspace, context: &Context) -> Result<Scaled> {
        Scaled { numerator: context.branch().simplify(self.numerator)?.term, ..self.clone() }.reduced(workspace)
    }

    /// What is zero just if the term has this value.
    pub fn gap_to(&self, workspace: &Workspace, term: Term) -> Term {
        workspace.sub(workspace.mul(workspace.int(self.denominator.clone()), term), self.numerator)
    }
}
