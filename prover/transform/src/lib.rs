//! The transformations. Each looks at one function of a program, and proposes a better program or says why it cannot.
//!
//! A transformation builds no kernel rule and calls no other: [`Then`] joins two. To add one, write a file like
//! `tuple/common_subexpressions.rs`, and put its type in [`METHODS`].

#![forbid(unsafe_code)]

mod bilinear;
mod bisect;
mod difference;
mod fuse;
mod index;
mod lift;
mod numeric;
mod restate;
mod sort;
mod tabulate;
mod tuple;

use itertools::Itertools;
use specc_program::{Decline, Outcome, Version, Workspace};
use specc_vm::FuncId;

use bilinear::BilinearRank;
use bisect::Bisection;
pub use bisect::bisect_relation;
use difference::{CursorIntroduction, FiniteDifferencing, TwoPointers};
use fuse::{ConstantGeneralisation, Deforestation, RangeFusion, Ropes};
use index::{PrefixSums, SeenSet, TreeIndexing};
use lift::{Factoring, SubsequenceFusion};
use numeric::{ClosedForms, IndexSetSplitting, Powering, Unrolling};
use restate::{
    AdjacentPairs, Concatenation, DirectForIndex, DirectForTable, GrowingPrefixes, IndexElimination, PatternMatching,
    Splits,
};
use sort::{MergeSorting, Presorting};
use tabulate::{ArityRaising, RestartTabulation, Tabulation, WindowTabulation};
use tuple::{CommonSubexpressions, EntryLifting, IntegerTupling, PipelineLifting, Tupling};

pub trait Transformation {
    /// What the literature calls the method. Users see it when it came nearest to a faster program.
    const NAME: &str;
    /// Whether it has anything to say about a function that only calls loops, and is not itself recursive.
    const TAKES_ANY_FUNCTION: bool = false;
    /// Whether it can lower the order of growth, and not just a constant.
    const LOWERS_GROWTH: bool = true;

    /// A version in which `host`, a function that the base reaches, is improved. It is proved to agree with the base.
    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version>;
}

/// A restatement that is of no use by itself, and then a transformation of one of the functions that it has made.
pub struct Then<A, B>(A, B);

impl<A: Transformation, B: Transformation> Transformation for Then<A, B> {
    const NAME: &str = A::NAME;
    const TAKES_ANY_FUNCTION: bool = A::TAKES_ANY_FUNCTION;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let restated = A::propose(workspace, base, host)?;
        let [known, reached] = [base, &restated].map(|version| workspace.functions.reachable(&[version.entry]));
        let made = reached.into_iter().rev().filter(|f| !known.contains(f));
        Decline::NoGain.unless_any(made, |f| B::propose(workspace, &restated, f))
    }
}

/// A [`Transformation`] as a value.
pub struct Method {
    pub name: &'static str,
    pub lowers_growth: bool,
    pub propose: fn(&mut Workspace, &Version, FuncId) -> Outcome<Version>,
    takes_any_function: bool,
}

pub const fn method<T: Transformation>() -> Method {
    Method {
        name: T::NAME,
        lowers_growth: T::LOWERS_GROWTH,
        propose: T::propose,
        takes_any_function: T::TAKES_ANY_FUNCTION,
    }
}

/// In the order in which they are tried. After each success the search starts again from the first.
pub const METHODS: &[Method] = &[
    method::<BilinearRank>(),
    method::<MergeSorting>(),
    method::<Then<Presorting, MergeSorting>>(),
    method::<ArityRaising>(),
    method::<DirectForTable>(),
    method::<RestartTabulation>(),
    method::<Tabulation>(),
    method::<PatternMatching>(),
    method::<Concatenation>(),
    method::<Then<Splits, EntryLifting>>(),
    method::<IndexElimination>(),
    method::<Unrolling>(),
    method::<AdjacentPairs>(),
    method::<CommonSubexpressions>(),
    method::<RangeFusion>(),
    method::<ClosedForms>(),
    method::<IndexSetSplitting>(),
    method::<Bisection>(),
    method::<PipelineLifting>(),
    method::<SubsequenceFusion>(),
    method::<Tupling>(),
    method::<IntegerTupling>(),
    method::<Powering>(),
    method::<WindowTabulation>(),
    method::<Ropes>(),
    method::<FiniteDifferencing>(),
    method::<CursorIntroduction>(),
    method::<GrowingPrefixes>(),
    method::<ConstantGeneralisation>(),
    method::<Deforestation>(),
    method::<Factoring>(),
    method::<TwoPointers>(),
    method::<SeenSet>(),
    method::<TreeIndexing>(),
    method::<DirectForIndex>(),
    method::<Then<PrefixSums, TreeIndexing>>(),
];

/// What may be tried on a version, in order. Callers come first: what one needs may make a callee's gain pointless.
pub fn moves(workspace: &Workspace, version: &Version) -> Vec<(&'static Method, FuncId)> {
    let (hosts, functions) = (workspace.open_to_change(version.entry), &workspace.functions);
    let applies = |&(method, host): &(&Method, FuncId)| {
        functions.is_recursive(host) || (method.takes_any_function && functions.loops(host))
    };
    METHODS.iter().cartesian_product(hosts.into_iter().rev()).filter(applies).collect()
}
