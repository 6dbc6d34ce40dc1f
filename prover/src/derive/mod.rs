//! The derivations. Each looks at one function of a program, and proposes a better program with its invariants.

mod bilinear;
mod caching;
mod counting;
mod factoring;
mod fusion;
mod indices;
mod lifting;
mod monoid;
mod neighbours;
mod offsets;
mod ordering;
mod recognition;
mod ropes;
mod sharing;
mod sliding;
mod splits;
mod successor;
mod summary;
mod tabulation;
mod tuple;
mod tupling;
mod unfolder;
mod window;

use specc_vm::FuncId;

use crate::meter::Result;
use crate::source::{Version, Workspace};

/// Tries to improve one function that the version's entry reaches.
type Method = fn(&mut Workspace, &Version, FuncId) -> Result<Option<Version>>;

pub struct Derivation {
    pub name: &'static str,
    pub method: Method,
    /// Whether it has anything to say about a function that is not itself recursive.
    pub takes_any_function: bool,
    /// Whether it can lower the order of growth, and not just a constant.
    pub lowers_growth: bool,
}

impl Derivation {
    pub fn applies_to(&self, workspace: &Workspace, host: FuncId) -> bool {
        workspace.functions.is_recursive(host) || (self.takes_any_function && workspace.functions.loops(host))
    }
}

const fn derivation(name: &'static str, method: Method) -> Derivation {
    Derivation { name, method, takes_any_function: false, lowers_growth: true }
}

/// In the order in which they are tried. After each success the search starts again from the first.
pub const DERIVATIONS: &[Derivation] = &[
    derivation("bilinear rank", bilinear::lower_rank),
    Derivation { takes_any_function: true, ..derivation("sorting", ordering::recognise_sort) },
    Derivation { takes_any_function: true, ..derivation("tabulation", tabulation::tabulate) },
    Derivation { lowers_growth: false, ..derivation("restating", recognition::as_append) },
    Derivation { takes_any_function: true, ..derivation("lifting over splits", splits::lift_over_splits) },
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("walking", indices::walk) },
    Derivation { lowers_growth: false, ..derivation("unrolling", counting::unroll) },
    Derivation { lowers_growth: false, ..derivation("neighbours", neighbours::restate) },
    derivation("sharing", sharing::share),
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("fusing ranges", fusion::fuse_ranges) },
    Derivation { takes_any_function: true, ..derivation("closed forms", counting::close) },
    Derivation { takes_any_function: true, ..derivation("deciding turns", counting::decide) },
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("bisection", counting::bisect) },
    Derivation { takes_any_function: true, ..derivation("lifting", tupling::lift) },
    derivation("tupling", tupling::tuple),
    derivation("tupling on integers", window::slide),
    Derivation { takes_any_function: true, ..derivation("powering", counting::power) },
    Derivation { takes_any_function: true, ..derivation("tabulation in a window", tabulation::tabulate_window) },
    derivation("pieces", ropes::tie),
    derivation("running values", caching::cache),
    Derivation { lowers_growth: false, ..derivation("growing prefixes", recognition::as_extensions) },
    Derivation { lowers_growth: false, ..derivation("offsets", offsets::parameterise) },
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("fusion", fusion::fuse) },
    derivation("factoring", factoring::factor),
    Derivation { takes_any_function: true, ..derivation("sliding windows", sliding::slide) },
    Derivation { lowers_growth: false, ..derivation("skipping", ordering::remember_removed) },
    derivation("search trees", ordering::keep_tree),
    Derivation { lowers_growth: false, ..derivation("direct recursion", ordering::without_accumulator) },
];
