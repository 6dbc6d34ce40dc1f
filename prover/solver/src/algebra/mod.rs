//! Proves polynomial identities, exact or modulo a number, from equations about the calls in them.
//!
//! The derivations on counted loops know just which equations a proof needs. They hand them over as [`Law`]s, nothing
//! else unfolds, and what is left after splitting on the tests is algebra.

mod elimination;
mod identities;
mod quotients;
mod vanishing;

use specc_kernel::Term;
use specc_logic::{Fact, Result};

use crate::Prover;
pub use identities::Identities;
pub use quotients::divided;
pub use vanishing::Algebra;

/// One proved part of [`Identities`].
#[derive(Clone)]
pub struct Law {
    pub subject: Term,
    pub difference: Term,
    pub modulus: Option<Term>,
    /// The hypotheses of `fact` that must be shown where it is used.
    pub conditions: Vec<Term>,
    /// That the difference vanishes.
    pub fact: Fact,
}

impl Law {
    pub fn at(&self, prover: &Prover, binding: &[(Term, Term)]) -> Result<Law> {
        let image = |term| prover.replace(term, binding);
        Ok(Law {
            subject: image(self.subject),
            difference: image(self.difference),
            modulus: self.modulus.map(image),
            conditions: self.conditions.iter().copied().map(image).collect(),
            fact: prover.instance(&self.fact, binding)?,
        })
    }
}

/// The formula that a term is zero, or a multiple of the modulus.
pub fn vanishes(prover: &Prover, term: Term, modulus: Option<Term>) -> Term {
    prover.eq(modulus.map_or(term, |modulus| prover.remainder(term, modulus)), prover.int(0))
}
