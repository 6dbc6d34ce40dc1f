//! Between terms and source text: loading, symbolic evaluation, drafts and printing.
//!
//! A derived function is written out as source and compiled like any other, so what is proved about it is proved about
//! the code that `FAST.spec` compiles to.

#![forbid(unsafe_code)]

mod bindings;
mod decline;
mod draft;
mod gloss;
mod hints;
mod join_laws;
mod laws;
mod library;
mod link;
mod loading;
mod monoid;
mod naming;
mod print;
mod template;
mod unfolder;

use std::cell::RefCell;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use specc_kernel::Term;
use specc_lang::{Module, Origin};
use specc_logic::{Fact, Result, Stop, contained, excuse};
use specc_solver::{Effort, Prover};
use specc_vm::{DataId, FuncId, Tag};

pub use decline::{Decline, Outcome, confined, optional};
pub use draft::{Draft, Version, realised};
pub use gloss::Gloss;
pub use hints::{Bound, Hint};
pub use laws::Laws;
pub use link::uncompiled;
pub use monoid::{Extreme, Monoid};
pub use naming::{numbered, with_word};
pub use print::{Level, constructed};
pub use template::Template;
pub use unfolder::Unfolder;

/// A prover together with the source that its functions come from.
pub struct Workspace<'m> {
    prover: Prover<'m>,
    pub module: Module,
    origins: FxHashMap<FuncId, Origin>,
    /// The derived functions, each with its source, in the order of their making.
    derived: Vec<(String, String)>,
    /// Names that are spoken for, whether or not they are defined yet.
    reserved: Vec<String>,
    /// What to call variables in source.
    variable_names: RefCell<FxHashMap<Term, String>>,
    /// What the user calls the fields of each constructor.
    pub field_names: FxHashMap<(DataId, Tag, usize), String>,
    /// What to call the parts of the tuple that a derived function returns.
    part_names: FxHashMap<String, Vec<String>>,
    /// What a derived function computes, over its parameters and in terms of the functions before it.
    meanings: FxHashMap<FuncId, Term>,
    glosses: FxHashMap<FuncId, Gloss>,
    pub hints: FxHashMap<FuncId, Hint>,
    /// What a call on `a ++ b` is proved to equal, if anything was found.
    join_laws: RefCell<FxHashMap<Term, Option<Term>>>,
    /// That a spec with an `ensures` halts, assuming its domain. Only a program that satisfies it can show that.
    pub halting_specs: FxHashMap<FuncId, Fact>,
    /// The functions whose usual definitions come back when the present attempt ends.
    redefined: RefCell<Vec<FuncId>>,
    /// The derivations that passed their tests but not their proofs.
    pub unproved: RefCell<Vec<String>>,
}

impl<'m> Deref for Workspace<'m> {
    type Target = Prover<'m>;

    fn deref(&self) -> &Prover<'m> {
        &self.prover
    }
}

impl<'m> Workspace<'m> {
    pub fn new(prover: Prover<'m>, module: Module) -> Workspace<'m> {
        Workspace {
            prover,
            module,
            origins: FxHashMap::default(),
            derived: Vec::new(),
            reserved: Vec::new(),
            variable_names: RefCell::default(),
            field_names: FxHashMap::default(),
            part_names: FxHashMap::default(),
            meanings: FxHashMap::default(),
            glosses: FxHashMap::default(),
            hints: FxHashMap::default(),
            join_laws: RefCell::default(),
            halting_specs: FxHashMap::default(),
            redefined: RefCell::default(),
            unproved: RefCell::default(),
        }
    }

    /// Like [`within`](specc_logic::Logic::within), for attempts that add functions. A fault costs the attempt alone.
    pub fn attempt<T>(
        &mut self,
        ticks: u64,
        attempt: impl FnOnce(&mut Self) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let outer = self.narrow_deadline(ticks);
        let outcome = match contained(|| attempt(self)) {
            Err(Stop::Fault(fault)) => {
                self.unproved.borrow_mut().push(excuse(&fault));
                Ok(None)
            }
            outcome => outcome,
        };
        self.redefined.take().into_iter().for_each(|f| self.undefine(f));
        self.restore_deadline(outer, outcome)
    }

    /// Unfolds a function by a proved equation until the present attempt ends.
    pub fn redefine_for_now(&self, f: FuncId, equation: Fact) {
        self.redefine(f, equation);
        self.redefined.borrow_mut().push(f);
    }

    /// Keeps a function from unfolding until the present attempt ends.
    pub fn seal_for_now(&self, f: FuncId) -> Result<()> {
        self.redefine_for_now(f, self.reflexive(self.general_call(f))?);
        Ok(())
    }

    /// That a function halts on a domain, which the result assumes.
    pub fn halts_on(&self, f: FuncId, domain: Term) -> Result<Option<Fact>> {
        if let Some(fact) = self.halting_specs.get(&f).filter(|_| domain == self.declared_domain(f)) {
            return Ok(Some(fact.clone()));
        }
        let halts = self.provided(domain, self.halts(f, &self.parameters(f)));
        self.prove(halts, Effort::NORMAL)?.map(|fact| self.inside(fact, domain)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use specc_logic::{FAULT, Meter};

    use super::*;

    #[test]
    #[cfg_attr(debug_assertions, should_panic = "internal error")]
    fn a_fault_fails_a_test_and_otherwise_costs_its_attempt_alone() {
        let prover = Prover::new(Meter::new(&|_| ControlFlow::Continue(())));
        let mut workspace = Workspace::new(prover, Module::parse("test", "").unwrap());
        let panics = workspace.attempt(u64::MAX, |it| Ok(Some(it.le(it.bool(true), it.int(0)))));
        let does_not_compile = workspace.attempt(u64::MAX, |it| it.named_type("Missing").map(Some));
        assert!(matches!((panics, does_not_compile), (Ok(None), Ok(None))));
        assert_eq!(workspace.unproved.take(), [FAULT, FAULT]);
    }
}
