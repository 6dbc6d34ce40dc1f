//! Sorting: a slow sort, or a recursion that amounts to one, is replaced by a merge sort.

mod contracts;
mod merge_sorting;
mod merging;
mod partitions;
mod presorting;

use specc_solver::Effort;

pub use merge_sorting::MergeSorting;
pub use presorting::Presorting;

const SORT: &str = "a function that sorts a list";

const EFFORT: Effort = Effort { depth: 0, ..Effort::NORMAL };
