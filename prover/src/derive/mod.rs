//! The derivations. Each looks at one function of a program, and proposes a better program with its invariants.

mod bilinear;
mod caching;
mod counting;
mod cursors;
mod direct;
mod factoring;
mod fusion;
mod indices;
mod lifting;
mod monoid;
mod neighbours;
mod offsets;
mod ordering;
mod peeking;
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

pub use bilinear::Blocks;
pub use tabulation::fans_out;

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

/// Applies a method to what a restatement has made, where that is of no use by itself.
fn follow_up(
    workspace: &mut Workspace,
    base: &Version,
    restated: Option<Version>,
    method: Method,
) -> Result<Option<Version>> {
    let Some(restated) = restated else { return Ok(None) };
    let known = workspace.functions.reachable(&[base.entry]);
    let mut made = workspace.functions.reachable(&[restated.entry]).into_iter().rev().filter(|f| !known.contains(f));
    made.find_map(|f| method(workspace, &restated, f).transpose()).transpose()
}

const fn derivation(name: &'static str, method: Method) -> Derivation {
    Derivation { name, method, takes_any_function: false, lowers_growth: true }
}

/// In the order in which they are tried. After each success the search starts again from the first.
pub const DERIVATIONS: &[Derivation] = &[
    derivation("bilinear rank", bilinear::lower_rank),
    Derivation { takes_any_function: true, ..derivation("sorting", ordering::recognise_sort) },
    derivation("sorting first", ordering::sort_first),
    Derivation { lowers_growth: false, ..derivation("spreading records", tabulation::spread_records) },
    Derivation { lowers_growth: false, ..derivation("returning totals", direct::before_tabulating) },
    derivation("tabulation of restarts", tabulation::tabulate_restarts),
    Derivation { takes_any_function: true, ..derivation("tabulation", tabulation::tabulate) },
    Derivation { lowers_growth: false, ..derivation("matching", recognition::as_matching) },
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
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("choices", lifting::take_or_leave) },
    derivation("tupling", tupling::tuple),
    derivation("tupling on integers", window::slide),
    Derivation { takes_any_function: true, ..derivation("powering", counting::power) },
    Derivation { takes_any_function: true, ..derivation("tabulation in a window", tabulation::tabulate_window) },
    derivation("pieces", ropes::tie),
    derivation("running values", caching::cache),
    derivation("cursors", cursors::keep_cursors),
    Derivation { lowers_growth: false, ..derivation("growing prefixes", recognition::as_extensions) },
    Derivation { lowers_growth: false, ..derivation("offsets", offsets::parameterise) },
    Derivation { takes_any_function: true, lowers_growth: false, ..derivation("fusion", fusion::fuse) },
    derivation("factoring", factoring::factor),
    Derivation { takes_any_function: true, ..derivation("sliding windows", sliding::slide) },
    Derivation { lowers_growth: false, ..derivation("skipping", ordering::remember_removed) },
    derivation("search trees", ordering::keep_tree),
    Derivation { lowers_growth: false, ..derivation("direct recursion", direct::before_searching) },
    derivation("search trees of totals", ordering::keep_tree_of_totals),
];
