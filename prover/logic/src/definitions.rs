//! What a function unfolds to, and when that pays: once the tests that control its recursion are decided.

use std::rc::Rc;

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

    /// Where a term rebuilds a value that it has just matched, puts the value itself.
    pub fn rerolled(&self, term: Term) -> Term {
        self.replace_with(term, |part| {
            let Op::Construct(id, tag) = self.op(part) else { return None };
            let first = self.args(part).first().copied().filter(|&field| matches!(self.op(field), Op::Field(..)))?;
            let fields: Vec<Term> = self.args(part).iter().map(|&field| self.rerolled(field)).collect();
            let source = Some(self.args(first)[0]).filter(|&source| self.ty(source) == self.ty(part))?;
            (*self.args(self.rebuilt(id, tag, source)) == fields).then_some(source)
        })
    }

    fn define(&self, f: FuncId, body: Term, control: Term, proof: Option<Fact>) -> Rc<Definition> {
        let (group, params) = (self.functions.group(f), self.parameters(f));
        let mut recursive_calls = Vec::new();
        for term in self.subterms(&[control]) {
            if let Some(callee) = self.subject(term).filter(|callee| group.contains(callee)) {
                let call = self.call(callee, &self.args(term));
                if !recursive_calls.contains(&call) {
                    recursive_calls.push(call);
                }
            }
        }
        let passes_on = |call: Term, index: usize| match self.callee(call) == Some(f) {
            true => self.args(call)[index] == params[index],
            false => false,
        };
        let varies =
            (0..params.len()).map(|index| recursive_calls.iter().any(|&call| !passes_on(call, index))).collect();
        let shrinks = |&arg: &Term| {
            self.functions.is_inductive(self.ty(arg)) && self.selected_from(arg).is_some_and(|root| root != arg)
        };
        let is_structural = recursive_calls.iter().all(|&call| self.args(self.rerolled(call)).iter().any(shrinks));
        let is_peeked = |&part: &Term| {
            let looks_into = |user: Term| {
                self.callee(user).is_some_and(|g| {
                    let matches = |(&arg, param)| {
                        arg == part
                            && self.program()[g]
                                .code
                                .iter()
                                .any(|instr| matches!(instr, Instr::Match { src, .. } if src.0 == param))
                    };
                    !self.functions.is_recursive(g) && self.args(user).iter().zip(0..).any(matches)
                })
            };
            shrinks(&part) && self.any_subterm(body, looks_into)
        };
        let peeks = recursive_calls.iter().flat_map(|&call| self.args(call).to_vec()).filter(is_peeked).collect();
        let mut definition =
            Definition { body, proof, recursive_calls, varies, is_structural, gate: Rc::new(Gate::Open), peeks };
        definition.gate = self.gate(f, &definition, control, false, MAX_GATE_DEPTH);
        if matches!(*definition.gate, Gate::Open)
            && definition.recursive_calls.iter().chain([&body]).any(|&call| self.callee(call) == Some(f))
        {
            definition.gate = Rc::new(Gate::Closed);
        }
        let definition = Rc::new(definition);
        self.caches.definitions.borrow_mut().insert(f, definition.clone());
        definition
    }

    /// The variable that a chain of field selections, possibly empty, starts from.
    pub fn selected_from(&self, term: Term) -> Option<Term> {
        match self.op(term) {
            Op::Var(..) => Some(term),
            Op::Field(..) => self.selected_from(self.args(term)[0]),
            _ => None,
        }
    }

    /// Whether the term mentions a function of `f`'s recursive group.
    pub fn recurses(&self, f: FuncId, term: Term) -> bool {
        let group = self.functions.group(f);
        self.any_subterm(term, |part| self.subject(part).is_some_and(|callee| group.contains(&callee)))
    }

    fn gate(&self, f: FuncId, definition: &Definition, control: Term, matched: bool, depth: u32) -> Rc<Gate> {
        let Some([test, then, otherwise]) = self.as_ite(control) else { return Rc::new(Gate::Open) };
        if depth == 0 || !self.recurses(f, control) || self.recurses(f, test) {
            return Rc::new(Gate::Open);
        }
        if matches!(self.op(test), Op::Halts(_)) {
            return self.gate(f, definition, then, matched, depth);
        }
        let varying = self.parameters(f).into_iter().zip(&definition.varies).filter(|(_, varies)| **varies);
        let steers = varying.into_iter().any(|(param, _)| self.contains(test, param));
        let is_match = matches!(self.op(test), Op::Is(_)) && {
            let [subject] = self.operands(test);
            self.functions.is_inductive(self.ty(subject)) && self.selected_from(subject).is_some()
        };
        let settled = matched && definition.is_structural;
        let stops = !self.recurses(f, then) || !self.recurses(f, otherwise);
        let below = |branch| self.gate(f, definition, branch, matched || (steers && is_match), depth - 1);
        if steers && (is_match || (stops && !settled)) {
            return Rc::new(Gate::Test(test, below(then), below(otherwise)));
        }
        if matched {
            return Rc::new(Gate::Open);
        }
        let first = below(then);
        if matches!(*first, Gate::Open) { below(otherwise) } else { first }
    }

    /// The positions of the parameters that a function's gate tests.
    pub fn gated_positions(&self, f: FuncId) -> Result<Vec<usize>> {
        fn tests(gate: &Gate, found: &mut Vec<Term>) {
            if let Gate::Test(test, then, otherwise) = gate {
                found.push(*test);
                tests(then, found);
                tests(otherwise, found);
            }
        }
        let mut found = Vec::new();
        tests(&self.definition(f)?.gate, &mut found);
        let (tested, params) = (self.variables(&found), self.parameters(f));
        Ok((0..params.len()).filter(|&index| tested.contains(&params[index])).collect())
    }

    pub fn seal(&self, f: FuncId) -> Result<()> {
        self.redefine(f, self.reflexive(self.general_call(f))?);
        Ok(())
    }

    /// Does some proving while the functions of these calls do not unfold.
    pub fn with_sealed<T>(&self, calls: &[Term], prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let functions = || calls.iter().filter_map(|&call| self.callee(call));
        for f in functions() {
            self.redefine(f, self.reflexive(self.general_call(f))?);
        }
        let outcome = prove();
        functions().for_each(|f| self.undefine(f));
        outcome
    }

    pub fn is_sealed(&self, call: Term) -> bool {
        self.callee(call)
            .and_then(|f| self.definition(f).ok())
            .is_some_and(|definition| matches!(*definition.gate, Gate::Closed))
    }

    /// Does some proving in which no recursion of a bound unfolds. One that only counts steps might do so for ever.
    pub fn with_loops_folded<T>(&self, limit: Term, prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_recursion = |part| self.callee(part).is_some_and(|f| self.functions.is_recursive(f));
        self.with_sealed(&self.subterms_where(&[limit], is_recursion), prove)
    }
}
