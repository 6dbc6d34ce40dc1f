//! Reads the loops of a program: their counters and call sites, the pipelines that they form, and their subproblems.
//!
//! The transformations share these readings, and nothing here knows what a loop will become.

#![forbid(unsafe_code)]

mod counting;
mod last_turn;
mod lists;
mod pipelines;
mod subproblems;

pub use counting::{Count, Host, Recursion, Site, as_comparison, ceiling, proved, pruned, threshold};
pub use last_turn::{advance, approach, by_last_turn, turn_around};
pub use lists::{Lists, conditional_equation, learn_law, longer_list, longer_lists, nth};
pub use pipelines::{is_aggregate, nests_loops, source_of, with_source};
pub use subproblems::{
    Subcall, Subproblems, branches, domain_facts, fans_out, is_impossible, operands_with_facts, overlaps, peaks,
    values_of,
};
