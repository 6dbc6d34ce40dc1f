//! Reads the recursions that count: where they are called, what changes in them, and how many turns they take.

mod guards;
mod recursion;
mod site;

pub use guards::{as_comparison, ceiling, pruned, threshold};
pub use recursion::{Count, Recursion, proved};
pub use site::{Host, Site};
