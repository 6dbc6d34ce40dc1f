//! What a function unfolds to, and when that pays: once the tests that control its recursion are decided.

use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Instr};

use crate::{Fact, Logic, Result};

/// The controlling tests of a function, over its parameters.
pub enum Gate {
    Open,
    /// No test controls the recursion, so unfolding would never end.
    Closed,
    Test(Term, Rc<Gate>, Rc<Gate>),
}

/// A function as the search unfolds it.
pub struct Definition {
    /// Its value over its parameters.
    pub body: Term,
    /// Why, if the body is not the one read off the bytecode: `⊢ f(parameters) = body`.
    pub proof: Option<Fact>,
    /// The calls within its recursive group, whether or not their values are used.
    pub recursive_calls: Vec<Term>,
    /// For each parameter, whether a recursive call can change it.
    pub varies: Vec<bool>,
    /// Every recursive call takes a part of some parameter, so that unfolding on constructors comes to an end.
    pub is_structural: bool,
    pub gate: Rc<Gate>,
    /// The parts that it recurses on and also looks into, by way of a helper such as `first`.
    pub peeks: Vec<Term>,
}

/// Deeper tests are left to ordinary case splits.
const MAX_GATE_DEPTH: u32 = 8;

impl Logic<'_> {
    pub fn definition(&self, f: FuncId) -> Result<Rc<Definition>> {
        if let Some(known) = self.caches.definitions.borrow().get(&f) {
            return Ok(known.clone());
        }
        let equations = self.equations(f)?;
        if self.program()[f].arity == 0 && self.weight(equations.value).size > self.largest_unfolded {
            let call = self.call(f, &[]);
            return Ok(self.define(f, call, call, Some(self.reflexive(call)?)));
        }
        let control = self.domain(f).map_or(equations.halts, |_| self.args(equations.halts)[1]);
        Ok(self.define(f, equations.value, control, None))
    }

    /// From now on, unfolds a function by a proved equation `f(parameters) = body` that is easier to reason with.
    pub fn redefine(&self, f: FuncId, equation: Fact) {
        let displaced = self.caches.definitions.borrow().get(&f).cloned();
        self.caches.displaced.borrow_mut().entry(f).or_default().push(displaced);
        self.define(f, equation.right(), equation.right(), Some(equation));
    }

    /// Takes back the latest [`redefine`](Self::redefine) of a function.
    pub fn undefine(&self, f: FuncId) {
        let definitions = &mut *self.caches.definitions.borrow_mut();
        definitions.remove(&f);
        let earlier = self.caches.displaced.borrow_mut().get_mut(&f).and_then(Vec::pop).flatten();
        definitions.extend(earlier.map(|definition| (f, definition)));
    }

    fn define(&self, f: FuncId, body: Term, control: Term, proof: Option<Fact>) -> Rc<Definition> {
        let (group, params) = (self.functions.group(f), self.parameters(f));
        let as_call = |term| Some(self.call(self.subject(term).filter(|g| group.contains(g))?, &self.args(term)));
        let recursive_calls = self.subterms(&[control]).into_iter().filter_map(as_call).unique().collect_vec();
        let passes_on = |call, index: usize| self.callee(call) == Some(f) && self.args(call)[index] == params[index];
        let varies =
            (0..params.len()).map(|index| recursive_calls.iter().any(|&call| !passes_on(call, index))).collect();
        let shrinks = |&arg: &Term| {
            self.functions.is_inductive(self.ty(arg)) && self.selected_from(arg).is_some_and(|root| root != arg)
        };
        let is_structural = recursive_calls.iter().all(|&call| self.args(self.rerolled(call)).iter().any(shrinks));
        let is_peeked = |&part: &Term| shrinks(&part) && self.any_subterm(body, |user| self.looks_into(user, part));
        let peeks = recursive_calls.iter().flat_map(|&call| self.args(call).to_vec()).filter(is_peeked).collect();
        let calls_itself = recursive_calls.iter().chain([&body]).any(|&call| self.callee(call) == Some(f));
        let gate = Rc::new(if calls_itself { Gate::Closed } else { Gate::Open });
        let mut definition = Definition { body, proof, recursive_calls, varies, is_structural, gate, peeks };
        if let gate @ Gate::Test(..) = self.gate(f, &definition, control, false, MAX_GATE_DEPTH) {
            definition.gate = Rc::new(gate);
        }
        let definition = Rc::new(definition);
        self.caches.definitions.borrow_mut().insert(f, definition.clone());
        definition
    }

    /// Whether the term is a call of a helper that matches on this argument.
    fn looks_into(&self, call: Term, part: Term) -> bool {
        let Some(helper) = self.callee(call).filter(|&f| !self.functions.is_recursive(f)) else { return false };
        let is_match = |instr: &Instr| matches!(instr, Instr::Match { src, .. } if self.args(call).get(src.0 as usize) == Some(&part));
        self.program()[helper].code.iter().any(is_match)
    }

    fn gate(&self, f: FuncId, definition: &Definition, control: Term, matched: bool, depth: u32) -> Gate {
        let Some([test, then, otherwise]) = self.as_ite(control) else { return Gate::Open };
        if depth == 0 || !self.recurses(f, control) || self.recurses(f, test) {
            return Gate::Open;
        }
        if matches!(self.op(test), Op::Halts(_)) {
            return self.gate(f, definition, then, matched, depth);
        }
        let mut varying = self.parameters(f).into_iter().zip(&definition.varies).filter(|(_, varies)| **varies);
        let steers = varying.any(|(param, _)| self.contains(test, param));
        let is_match = matches!(self.op(test), Op::Is(_)) && {
            let [subject] = self.operands(test);
            self.functions.is_inductive(self.ty(subject)) && self.selected_from(subject).is_some()
        };
        let settled = matched && definition.is_structural;
        let stops = !self.recurses(f, then) || !self.recurses(f, otherwise);
        let below = |branch| self.gate(f, definition, branch, matched || (steers && is_match), depth - 1);
        if steers && (is_match || (stops && !settled)) {
            return Gate::Test(test, Rc::new(below(then)), Rc::new(below(otherwise)));
        }
        if matched {
            return Gate::Open;
        }
        let first = below(then);
        if matches!(first, Gate::Open) { below(otherwise) } else { first }
    }

    /// The positions of the parameters that a function's gate tests.
    pub fn gated_positions(&self, f: FuncId) -> Result<Vec<usize>> {
        fn tests(gate: &Gate) -> Vec<Term> {
            let Gate::Test(test, then, otherwise) = gate else { return Vec::new() };
            [vec![*test], tests(then), tests(otherwise)].concat()
        }
        let tested = self.variables(&tests(&self.definition(f)?.gate));
        Ok(self.parameters(f).iter().positions(|param| tested.contains(param)).collect())
    }

    /// Keeps a function from unfolding, until it is [undefined](Self::undefine).
    pub fn seal(&self, f: FuncId) -> Result<()> {
        self.redefine(f, self.reflexive(self.general_call(f))?);
        Ok(())
    }

    /// Does some proving while the functions of these calls do not unfold.
    pub fn with_sealed<T>(&self, calls: &[Term], prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let functions = || calls.iter().filter_map(|&call| self.callee(call));
        functions().try_for_each(|f| self.seal(f))?;
        let outcome = prove();
        functions().for_each(|f| self.undefine(f));
        outcome
    }

    pub fn is_sealed(&self, call: Term) -> bool {
        let definition = self.callee(call).and_then(|f| self.definition(f).ok());
        definition.is_some_and(|definition| matches!(*definition.gate, Gate::Closed))
    }

    /// Does some proving in which no recursion of a bound unfolds. One that only counts steps might do so for ever.
    pub fn with_loops_folded<T>(&self, limit: Term, prove: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_sealed(&self.subterms_where(&[limit], |part| self.is_loop(part)), prove)
    }
}
