//! What is kept while the functions that fill a table are written, each with the contract that explains it.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::Term;
use specc_logic::Result;
use specc_loops::Subproblems;
use specc_program::{Draft, Workspace};
use specc_verify::{Case, Contract, Meaning};
use specc_vm::FuncId;

use super::axis::Axis;
use super::layout::Layout;
use super::model::Model;
use super::shelf::Library;

pub struct Writer<'a, 'm> {
    pub workspace: &'a mut Workspace<'m>,
    pub library: &'a mut Library,
    pub recursion: &'a Subproblems,
    pub layout: &'a Layout,
    pub model: &'a Model,
    /// The sizes of the problem.
    pub sizes: &'a [Term],
    /// The first are each level's shelf before the present place, and then the finished table.
    pub carried: Vec<Carried>,
    pub written: Written,
}

#[derive(Default)]
pub struct Written {
    pub draft: Draft,
    /// Callees first.
    pub contracts: Vec<Contract>,
    /// The call of each part's function for a cell, or `None` while that is being written.
    pub cells: FxHashMap<usize, Option<Term>>,
    /// The same for base cases, with the variables that stand for the coordinates.
    pub bases: FxHashMap<usize, (Term, Vec<Term>)>,
}

/// A value that the loops hand inward.
pub struct Carried {
    pub variable: Term,
    /// How many loops are around the place where it gets its value.
    pub stage: usize,
    pub value: Term,
    /// If the next loop inward changes it: what it is for the previous place. It then starts at that loop's last.
    pub next: Option<Term>,
    /// What it stands for, which tells it from the others.
    pub meaning: Term,
    pub invariant: Term,
}

/// Where a term stands.
pub struct Scope {
    pub facts: Vec<Term>,
    /// What needs fewer loops than this around it is worked out further out.
    pub stage: usize,
    /// Whether the table is finished.
    pub is_outside: bool,
    /// The helper whose body it is in.
    pub helper: Option<FuncId>,
}

impl Scope {
    pub fn outside(facts: Vec<Term>) -> Scope {
        Scope { facts, stage: 1, is_outside: true, helper: None }
    }

    pub fn knowing(&self, facts: impl IntoIterator<Item = Term>) -> Scope {
        Scope { facts: self.facts.iter().copied().chain(facts).collect(), ..*self }
    }
}

/// A function that is still to be declared.
pub struct Routine {
    pub name: String,
    pub comment: String,
    /// The parameters that come first, and are there even if the body has no use for them.
    pub leading: Vec<Term>,
    pub given: Vec<Term>,
    /// The call whose value it returns.
    pub follows: Term,
    pub turns: Option<Term>,
}

impl Writer<'_, '_> {
    /// The scope inside so many of the loops.
    pub fn inside(&self, depth: usize) -> Scope {
        let of_axis = |axis: &Axis| [axis.range(self.workspace, axis.coordinate), axis.invariants.clone()].concat();
        let facts = self.recursion.given.iter().copied().chain(self.layout.axes().take(depth).flat_map(of_axis));
        Scope { facts: facts.collect(), stage: depth, is_outside: false, helper: None }
    }

    pub fn find_carried(&self, meaning: Term) -> Option<&Carried> {
        self.carried.iter().find(|carried| carried.meaning == meaning)
    }

    /// The conditions that the facts do not settle.
    pub fn unsettled(&self, facts: &[Term], conditions: Vec<Term>) -> Result<Vec<Term>> {
        if conditions.is_empty() {
            return Ok(conditions);
        }
        let mut case = Case::new(self.workspace, facts)?;
        conditions.into_iter().map(|test| Ok((!case.implies(test)?).then_some(test))).flatten_ok().collect()
    }

    /// Declares a function over the variables that it needs, and returns its call on them. `body` is given that call.
    pub fn add(
        &mut self,
        routine: Routine,
        needed: &[Term],
        body: impl FnOnce(&Workspace, Term) -> Result<Term>,
    ) -> Result<Term> {
        let Routine { name, comment, leading, mut given, follows, turns } = routine;
        let carried = self.carried.iter().filter(|carried| needed.contains(&carried.variable)).collect_vec();
        let handed = carried.iter().rev().map(|carried| carried.variable).collect_vec();
        let order = self.recursion.coordinates.iter().chain(&self.recursion.inputs).chain(needed);
        let plain = order.filter(|variable| needed.contains(variable) && !handed.contains(variable));
        let params = leading.iter().chain(plain).chain(&handed).copied().unique().collect_vec();
        given.extend(carried.iter().map(|carried| carried.invariant));
        let given = given.into_iter().filter(|&fact| self.workspace.as_bool(fact) != Some(true)).unique().collect();

        let result = self.workspace.ty(follows);
        let symbol = self.written.draft.declare(self.workspace, &name, &params, result)?;
        let call = self.workspace.call(symbol, &params);
        self.written.draft.define(symbol, comment, body(self.workspace, call)?);
        self.written.contracts.push(Contract { call, given, meaning: Meaning::Follows(follows), turns });
        Ok(call)
    }
}
