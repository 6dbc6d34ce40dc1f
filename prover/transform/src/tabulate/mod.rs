//! Tabulation, and the restatements that prepare for it. [`layout`] finds a table's axes and an order of loops,
//! [`model`] says what it holds, and [`nest`] writes the loops with the contracts that give value and bound together.

mod arity_raising;
mod axis;
mod blanks;
mod carried;
mod cells;
mod drift;
mod layout;
mod limits;
mod model;
mod nest;
mod restarts;
mod shelf;
mod suffixes;
mod tabulation;
mod writer;

pub use arity_raising::ArityRaising;
pub use restarts::RestartTabulation;
pub use tabulation::{Tabulation, WindowTabulation};
