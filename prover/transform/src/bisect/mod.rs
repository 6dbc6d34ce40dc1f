//! Binary search, in place of a scan with a monotone test or of a relation that only says what the result is.

mod halving;
mod monotone;
mod relations;
mod scans;

pub use relations::bisect_relation;
pub use scans::Bisection;
