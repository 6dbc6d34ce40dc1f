//! Ordering: quadratic work that comes down to comparing integers is done by a sort or in a search tree.

mod contracts;
mod index;
mod keys;
mod merging;
mod partitions;
mod question;
mod selection;
mod sieve;
mod sorting;
mod totals;

pub use index::keep_tree;
pub use selection::sort_first;
pub use sieve::remember_removed;
pub use sorting::recognise_sort;
pub use totals::keep_tree_of_totals;
