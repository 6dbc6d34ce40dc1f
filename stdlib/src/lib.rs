//! The prelude of specc, as source text.

/// The core of the functions that every file can call by name. Searches build their programs from these.
pub const PRELUDE: &str = include_str!("../prelude/core.spec");

/// The rest of them.
pub const MORE_PRELUDE: &str = concat!(
    include_str!("../prelude/lists.spec"),
    include_str!("../prelude/text.spec"),
    include_str!("../prelude/numbers.spec")
);

/// The functions that order values of any type, and that mean integers where no call gives a type, as in `--fn sort`.
pub const ORDERING: [&str; 7] = ["min", "max", "minimum", "maximum", "is_sorted", "sort", "merge"];

/// What the prelude and the operators are built from. These share the prelude's namespace, but a user's file reaches
/// them only as `prelude::name`.
pub const SUPPORT: &str = concat!(
    include_str!("../support.spec"),
    include_str!("../prelude/helpers.spec"),
    include_str!("../array.spec"),
    include_str!("../search_tree.spec")
);

/// A merge sort that the prover fits to a type `Item`, to the tests `stays_ahead` and `is_repeat`, and to the `SURVIVOR`
/// of a repeat.
pub const MERGE_SORT: &str = include_str!("../merge_sort.spec");

/// Lemmas about the library's algorithms. The prover proves them when it needs them, like any others.
pub mod laws {
    pub const SORTING: &str = include_str!("../laws/sorting.spec");
    pub const SORTING_STEPS: &str = include_str!("../laws/sorting_steps.spec");
    pub const INSERTION_SORT: &str = include_str!("../laws/insertion_sort.spec");
    pub const MERGE_SORT: &str = include_str!("../laws/merge_sort.spec");
    pub const PARTITIONS: &str = include_str!("../laws/partitions.spec");
    pub const ROUNDS: &str = include_str!("../laws/rounds.spec");
    pub const SEARCH_TREE: &str = include_str!("../laws/search_tree.spec");
    pub const SEARCH_TREE_DEPTH: &str = include_str!("../laws/search_tree_depth.spec");
}

/// Functions whose fast definitions are awkward to reason with, each with an equation over its parameters `a`, `b` and
/// so on that the prover proves and then unfolds it by.
pub const RECURRENCES: &[(&str, &str)] =
    &[("prelude::pow", "prelude::pow(a, b) == if b <= 0 { 1 } else { a * prelude::pow(a, b - 1) }")];
