//! Looks for inputs on which a claim is false, or on which a call breaks a `requires`.

mod breaches;
mod counterexample;
mod inputs;

pub use breaches::{Breach, has_empty_domain};
pub use counterexample::Refuter;
