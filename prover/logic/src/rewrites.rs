//! Proofs that one term equals another, made by rewriting its parts.

use specc_kernel::Term;

use crate::{Fact, Logic, Result};

/// What a term became, and why, unless it stayed as it was.
#[derive(Clone)]
pub struct Rewrite {
    pub term: Term,
    pub proof: Option<Fact>,
}

impl Rewrite {
    pub fn unchanged(term: Term) -> Rewrite {
        Rewrite { term, proof: None }
    }
}

impl From<Fact> for Rewrite {
    fn from(fact: Fact) -> Rewrite {
        Rewrite { term: fact.right(), proof: Some(fact) }
    }
}

impl Logic<'_> {
    pub fn chain(&self, first: Rewrite, second: Rewrite) -> Result<Rewrite> {
        let proof = match (first.proof, second.proof) {
            (Some(first), Some(second)) => Some(self.transitive(first, second)?),
            (first, second) => first.or(second),
        };
        Ok(Rewrite { term: second.term, proof })
    }

    pub fn proof_of(&self, rewrite: Rewrite) -> Result<Fact> {
        rewrite.proof.map_or_else(|| self.reflexive(rewrite.term), Ok)
    }

    /// Restates a fact with its left side rewritten.
    pub fn transport(&self, fact: Fact, left: Rewrite) -> Result<Fact> {
        match left.proof {
            Some(proof) => self.transitive(self.symmetric(proof)?, fact),
            None => Ok(fact),
        }
    }

    /// Rewrites every argument of a term.
    pub fn under(&self, term: Term, mut rewrite: impl FnMut(Term) -> Result<Rewrite>) -> Result<Rewrite> {
        let mut proofs = Vec::new();
        for &arg in self.args(term).iter() {
            proofs.extend(rewrite(arg)?.proof);
        }
        if proofs.is_empty() { Ok(Rewrite::unchanged(term)) } else { Ok(self.congruence(term, proofs)?.into()) }
    }

    /// Applies equations inside the outermost sums and products of a term.
    pub fn rewrite_atoms(&self, term: Term, equations: &[Fact]) -> Result<Rewrite> {
        self.rewrite_inside(term, equations, &|part| self.is_compound_sum(part))
    }

    /// Applies equations wherever their left sides occur in a term, the outermost first.
    pub fn rewrite_everywhere(&self, term: Term, equations: &[Fact]) -> Result<Rewrite> {
        self.rewrite_inside(term, equations, &|part| equations.iter().any(|it| self.contains(part, it.left())))
    }

    fn rewrite_inside(&self, term: Term, equations: &[Fact], is_entered: &dyn Fn(Term) -> bool) -> Result<Rewrite> {
        match equations.iter().find(|equation| equation.left() == term) {
            Some(equation) => Ok(equation.clone().into()),
            None if is_entered(term) => self.under(term, |arg| self.rewrite_inside(arg, equations, is_entered)),
            None => Ok(Rewrite::unchanged(term)),
        }
    }

    /// Applies an equation to one argument of a term, whether or not an earlier argument is the same.
    pub fn in_argument(&self, term: Term, position: usize, equation: Fact) -> Result<Fact> {
        let repeats = self.args(term)[..position].iter().filter(|&&arg| arg == equation.left()).count();
        let unchanged = std::iter::repeat_n(equation.left(), repeats).map(|arg| self.reflexive(arg));
        self.congruence(term, unchanged.chain([Ok(equation)]).collect::<Result<_>>()?)
    }

    /// `a = b`, where they differ by `factor` times the difference of an equation's sides.
    pub fn by_multiple(&self, a: Term, b: Term, factor: Term, equation: &Fact) -> Result<Fact> {
        let gap = self.in_argument(self.sub(equation.left(), equation.right()), 0, equation.clone())?;
        let scaled = self.in_argument(self.mul(factor, gap.left()), 1, gap)?;
        let shifted = self.in_argument(self.add(b, scaled.left()), 1, scaled)?;
        let closing = self.ring(shifted.right(), b)?;
        self.transitive(self.transitive(self.ring(a, shifted.left())?, shifted)?, closing)
    }
}
