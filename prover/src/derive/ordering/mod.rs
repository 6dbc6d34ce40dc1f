//! Ordering: quadratic work that comes down to comparing integers is done by a sort or in a search tree.

mod contracts;
mod direct;
mod index;
mod merging;
mod question;
mod sieve;
mod sorting;

pub use direct::without_accumulator;
pub use index::keep_tree;
pub use sieve::remember_removed;
pub use sorting::recognise_sort;
