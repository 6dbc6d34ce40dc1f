//! A program together with the terms built over it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use specc_vm::{FuncId, Program, Renumbering};

use crate::evaluate::step_work;
use crate::hash::Map;
use crate::term::Table;
use crate::{Equations, Polynomial, Rejection, Result, Term, ensure};

/// The signature and the axioms that a verified program gives rise to.
pub struct Theory {
    program: Program,
    /// Terms are indices, so a theorem means something only in the theory whose stamp it bears.
    pub(crate) stamp: u64,
    pub(crate) table: RefCell<Table>,
    pub(crate) equations: RefCell<Map<FuncId, Equations>>,
    pub(crate) polynomials: RefCell<Map<Term, Rc<Polynomial>>>,
    /// What an evaluation pays for each unit of its fuel.
    pub(crate) step_work: usize,
    work: Cell<u64>,
    allowance: u64,
}

impl Theory {
    /// A theory that refuses to go on after `allowance` units of [`work`](Self::work).
    pub fn new(program: Program, allowance: u64) -> Result<Theory> {
        static STAMPS: AtomicU64 = AtomicU64::new(0);
        program.verify().map_err(|error| Rejection(error.to_string()))?;
        Ok(Theory {
            step_work: step_work(&program),
            program,
            stamp: STAMPS.fetch_add(1, Ordering::Relaxed),
            table: RefCell::default(),
            equations: RefCell::default(),
            polynomials: RefCell::default(),
            work: Cell::new(0),
            allowance,
        })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Adds the items of another program. What was proved before stays true, since no existing item changes.
    pub fn import(&mut self, other: &Program) -> Result<Renumbering> {
        other.verify().map_err(|error| Rejection(error.to_string()))?;
        self.step_work = self.step_work.max(step_work(other));
        Ok(self.program.import(other))
    }

    /// A count that grows in proportion to the time and the memory used so far: a unit pays for about 32 bytes.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub(crate) fn count(&self, work: usize) {
        self.work.set(self.work.get().saturating_add(work as u64));
    }

    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        self.count(work);
        ensure(self.work() <= self.allowance, "the proof takes too much work to check")
    }
}
