//! The trusted proof checker of specc.
//!
//! The logic is the universal fragment of many-sorted first-order logic with equality, over integers, data types and
//! three symbols for each bytecode function: its value, its step count and whether it halts. Only [`Theory::infer`]
//! makes a [`Theorem`], and only [`Certificate::check`] makes a [`Verified`]. Nothing here searches.

#![forbid(unsafe_code)]

mod arithmetic;
mod certificate;
mod claim;
mod equations;
mod evaluate;
mod hash;
mod induction;
mod polynomial;
mod reduce;
mod rule;
mod specialise;
mod term;
mod theorem;
mod theory;
mod wire;

pub use certificate::{Certificate, Step, Verified};
pub use claim::Claim;
pub use equations::Equations;
pub use induction::{Appeal, Goal};
pub use polynomial::{Monomial, Polynomial};
pub use rule::Rule;
pub use specialise::{Image, Morphism};
pub use term::{Numeral, Op, Term};
pub use theorem::{Literal, Theorem};
pub use theory::Theory;

/// Why the kernel refused a term, a step or a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection(pub String);

pub type Result<T> = std::result::Result<T, Rejection>;

impl std::fmt::Display for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Rejection {}

fn reject<T>(reason: &str) -> Result<T> {
    Err(Rejection(reason.to_owned()))
}

fn ensure(condition: bool, reason: &str) -> Result<()> {
    if condition { Ok(()) } else { reject(reason) }
}
