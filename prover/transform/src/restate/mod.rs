//! Restatements: each gains little by itself, but puts a function into the form that another method works with.

mod accumulators;
mod adjacent_pairs;
mod index_elimination;
mod list_operations;
mod pattern_matching;
mod split_laws;
mod splits;

pub use accumulators::{DirectForIndex, DirectForTable};
pub use adjacent_pairs::AdjacentPairs;
pub use index_elimination::IndexElimination;
pub use list_operations::{Concatenation, GrowingPrefixes};
pub use pattern_matching::PatternMatching;
pub use splits::Splits;
