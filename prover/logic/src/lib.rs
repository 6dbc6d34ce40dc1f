//! Conveniences over the kernel: terms, derived rules, what can be read off the bytecode, the meter, and testing.
//!
//! Nothing here searches for a proof or keeps a lemma. Terms are run on random values because most conjectures are false,
//! and a test is far cheaper than a failed proof.

#![forbid(unsafe_code)]

#[macro_use]
mod trace;

mod call_graph;
mod calls;
mod certificate;
mod data;
mod definitions;
mod evaluate;
mod facts;
mod families;
mod identities;
mod matching;
mod meter;
mod order;
mod polynomials;
mod rewrites;
mod samples;
mod show;
mod simplex;
mod stand_ins;
mod synthesis;
mod terms;
mod values;

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use specc_kernel::{Term, Theory};
use specc_vm::{FuncId, Program, Renumbering};

use call_graph::Functions;
use definitions::Definition;
pub use definitions::Gate;
pub use facts::Fact;
pub use families::Families;
pub use matching::Binding;
pub use meter::{FAULT, MILLISECOND, Meter, OrRefuse, Result, Stop, contained, excuse, refuse};
use order::Weight;
pub use polynomials::{cofactor, constant};
pub use rewrites::Rewrite;
pub use samples::{Sample, Scale, numbers_in};
pub use show::words;
pub use simplex::{Constraint, Solution, minimise};
use stand_ins::StandIns;
pub use synthesis::{Bank, Operator};
pub use trace::{TRACES, TRACES_CASES};

/// The search is recursive, and needs a stack of this many bytes.
pub const STACK_SIZE: usize = 256 << 20;

/// A growing theory, what can be read off its code, and the ticks spent in it.
pub struct Logic<'m> {
    theory: Theory,
    meter: Meter<'m>,
    next_variable: Cell<u32>,
    caches: Caches,
    pub functions: Functions,
    stand_ins: StandIns,
    /// A constant of more symbols stays folded, since it would burden every term that it is in.
    pub largest_unfolded: u32,
}

/// Variables below this stand for parameters, and for the variables of stored lemmas.
const FIRST_FRESH_VARIABLE: u32 = 1 << 10;

impl<'m> Logic<'m> {
    pub fn new(meter: Meter<'m>) -> Logic<'m> {
        Logic {
            theory: Theory::new(Program::default(), u64::MAX).expect("the empty program is valid"),
            meter,
            next_variable: Cell::new(FIRST_FRESH_VARIABLE),
            caches: Caches::default(),
            functions: Functions::default(),
            stand_ins: StandIns::default(),
            largest_unfolded: 256,
        }
    }

    pub fn import(&mut self, program: &Program) -> Result<Renumbering> {
        let renumbering = self.theory.import(program)?;
        self.functions.extend(self.theory.program());
        Ok(renumbering)
    }
}

impl Deref for Logic<'_> {
    type Target = Theory;

    fn deref(&self) -> &Theory {
        &self.theory
    }
}

#[derive(Default)]
struct Caches {
    weights: RefCell<FxHashMap<Term, Weight>>,
    /// Small identities over variables, by their left sides.
    identities: RefCell<FxHashMap<Term, Fact>>,
    definitions: RefCell<FxHashMap<FuncId, Rc<Definition>>>,
    /// What each redefinition took the place of.
    displaced: RefCell<FxHashMap<FuncId, Vec<Option<Rc<Definition>>>>>,
}
