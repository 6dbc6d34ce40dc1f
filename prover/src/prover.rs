//! The state that every part of the search shares.

use std::cell::{Cell, RefCell};
use std::ops::Deref;

use specc_kernel::Theory;
use specc_vm::{Program, Renumbering};

use crate::auto::Knowledge;
use crate::logic::{Caches, Functions};
use crate::meter::{Meter, Result};
use crate::testing::StandIns;

/// A growing theory, what has been proved in it, and the ticks spent.
///
/// Nearly everything takes `&self`, because a proof in progress proves lemmas on the way.
pub struct Prover<'m> {
    theory: Theory,
    pub meter: Meter<'m>,
    pub next_variable: Cell<u32>,
    pub caches: Caches,
    pub functions: Functions,
    pub stand_ins: StandIns,
    pub knowledge: RefCell<Knowledge>,
    /// A constant of more symbols stays folded, since it would burden every term that it is in.
    pub largest_unfolded: u32,
}

/// Variables below this stand for parameters, and for the variables of stored lemmas.
const FIRST_FRESH_VARIABLE: u32 = 1 << 10;

impl<'m> Prover<'m> {
    pub fn new(meter: Meter<'m>) -> Prover<'m> {
        Prover {
            theory: Theory::new(Program::default(), u64::MAX).expect("the empty program is valid"),
            meter,
            next_variable: Cell::new(FIRST_FRESH_VARIABLE),
            caches: Caches::default(),
            functions: Functions::default(),
            stand_ins: StandIns::default(),
            knowledge: RefCell::default(),
            largest_unfolded: 256,
        }
    }

    pub fn import(&mut self, program: &Program) -> Result<Renumbering> {
        let renumbering = self.theory.import(program)?;
        self.functions.extend(self.theory.program());
        Ok(renumbering)
    }
}

impl Deref for Prover<'_> {
    type Target = Theory;

    fn deref(&self) -> &Theory {
        &self.theory
    }
}
