//! What is proved of whole programs: that they halt, what they return, and in how many steps. It judges the programs
//! that it is handed, and knows no transformation.
//!
//! - Costs: `bounds` infers them, `contracts` follows a loop's paths for them, and `growth` reads off their order.
//! - Invariants: `houdini` weakens guesses, over the facts of a `case`; `domains` finds where helpers are called.
//! - Users' claims: `claims` decides them, `refutation` finds counterexamples, and `explain` says what is missing.
//! - Specs: `relation` handles an `ensures`, `speedup` certifies a program, and `statement` joins a claim's parts.
//! - `monitor` is what a search tells whoever runs it.

#![forbid(unsafe_code)]

mod bounds;
mod case;
mod claims;
mod contracts;
mod domains;
mod explain;
mod growth;
mod houdini;
mod monitor;
mod refutation;
mod relation;
mod speedup;
mod statement;

pub use bounds::{Bounds, Problem, divides_its_counter};
pub use case::Case;
pub use claims::{Claims, IsFalse};
pub use contracts::{Contract, Ledger, Meaning};
pub use explain::why_not_halting;
pub use growth::{Growth, growth_of, no_closed_form};
pub use houdini::{Step, weaken};
pub use monitor::{Listener, Monitor, Shortfall, Stage};
pub use refutation::has_empty_domain;
pub use relation::Relation;
pub use speedup::{Derived, Pair, Preamble, Spec, has_candidates, heading, is_candidate_for, title};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    /// With values for its parameters, in source syntax, on which the machine found it false.
    Refuted(String),
    /// With the reason. Any further lines show the case at which the proof stuck.
    Unknown(String),
}
