//! Arbitrary but repeatable meanings for opaque functions, so that a claim about all functions can be tested.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
use specc_kernel::Term;
use specc_vm::{FuncId, Value};

use crate::{Logic, Sample};

/// A call of an opaque function, with the value that it was given.
pub type Entry = (FuncId, Vec<Value>, Value);

#[derive(Default)]
pub struct StandIns {
    /// The opaque functions that have a meaning, and the functions that reach them. The machine can run neither.
    functions: RefCell<FxHashSet<FuncId>>,
    meaning: Cell<u64>,
    calls_left: Cell<Option<u64>>,
    log: RefCell<Option<Vec<Entry>>>,
}

const STEPS_PER_CALL: u64 = 16;

impl Logic<'_> {
    /// From now on, tests give a meaning to each opaque function that the term reaches.
    pub fn stand_in_for_opaque(&self, term: Term) {
        let reachable = self.functions.reachable(&self.functions_in(term));
        let is_opaque = |&f: &FuncId| self.program()[f].is_opaque();
        if reachable.iter().any(is_opaque) {
            let affected = reachable.into_iter().filter(|&f| self.functions.reachable(&[f]).iter().any(is_opaque));
            self.stand_ins.functions.borrow_mut().extend(affected);
        }
    }

    pub(super) fn has_stand_in(&self, f: FuncId) -> bool {
        self.stand_ins.functions.borrow().contains(&f)
    }

    /// Tests with one of many meanings for the opaque functions, and lists the calls of them that were made.
    pub fn with_meaning<T>(&self, meaning: u64, test: impl FnOnce() -> T) -> (T, Vec<Entry>) {
        let StandIns { meaning: present, log, .. } = &self.stand_ins;
        let usual = present.replace(meaning);
        log.replace(Some(Vec::new()));
        let outcome = test();
        present.set(usual);
        (outcome, log.take().unwrap_or_default())
    }

    /// The value of a call, by the kernel's equation where the function has code.
    pub(super) fn stand_in(&self, f: FuncId, args: &[Value], fuel: u64) -> Option<Value> {
        let StandIns { meaning, calls_left, log, .. } = &self.stand_ins;
        if self.program()[f].is_opaque() {
            // Tests take integers for an opaque sort, so its order and its simplest value are theirs.
            match (self.program()[f].name.split('<').next(), args) {
                (Some("prelude::compare"), [a, b]) => return Some((a.as_int()?.cmp(b.as_int()?) as i64).into()),
                (Some("prelude::simplest"), _) => return Some(0.into()),
                _ => {}
            }
            let value = self.random_value(self.program()[f].result, FxBuildHasher.hash_one((meaning.get(), f, args)));
            let entry = (f, args.to_vec(), value.clone());
            if let Some(log) = log.borrow_mut().as_mut().filter(|log| !log.contains(&entry)) {
                log.push(entry);
            }
            return Some(value);
        }
        let outer = calls_left.get();
        calls_left.set(Some(outer.unwrap_or(fuel / STEPS_PER_CALL).checked_sub(1)?));
        self.charge(200);
        let mut frame = Sample::new(self.parameters(f).into_iter().zip(args.iter().cloned()), fuel);
        let value = self.equations(f).ok().and_then(|equations| self.value_on(equations.value, &mut frame));
        if outer.is_none() {
            calls_left.set(None);
        }
        value
    }
}
