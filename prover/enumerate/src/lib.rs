//! Searches that go by length and know no transformation: all programs, all proofs, and the shortest equal program.

#![forbid(unsafe_code)]

pub mod exhaustive;
pub mod programs;
mod shortest;
mod written;

pub use shortest::search_for_shorter;
