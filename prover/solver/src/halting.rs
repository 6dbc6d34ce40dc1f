//! What is known about where each function halts, and why.

use std::rc::Rc;

use specc_kernel::Term;
use specc_logic::{Fact, Result};
use specc_vm::FuncId;

use crate::Prover;

#[derive(Clone)]
pub enum Admission {
    Halts(Rc<Halting>),
    /// Its proof is under way.
    Pending,
    Unproved,
}

/// All over the function's parameters.
pub struct Halting {
    pub domain: Term,
    /// `domain ⊢ halts(f)`, or without the hypothesis if the domain is `true`.
    pub fact: Fact,
    pub measure: Vec<Term>,
    /// That the measure does not rise, or falls, on the recursive calls whose arguments come from other loops.
    pub(super) descents: Vec<Fact>,
}

impl Halting {
    /// For a function that does not recurse.
    pub(super) fn unmeasured(domain: Term, fact: Fact) -> Halting {
        Halting { domain, fact, measure: Vec::new(), descents: Vec::new() }
    }
}

/// What is known about a function before its termination is tried.
#[derive(Clone, Default)]
pub struct Advice {
    /// A domain to try, for a function without `requires`.
    pub domain: Option<Term>,
    pub measure: Vec<Term>,
}

impl Prover<'_> {
    pub(super) fn admission(&self, f: FuncId) -> Admission {
        self.knowledge.borrow().admissions.get(&f).cloned().unwrap_or(Admission::Unproved)
    }

    /// Where a function is proved to halt, if anywhere.
    pub fn halting(&self, f: FuncId) -> Result<Option<Rc<Halting>>> {
        self.admit(f)?;
        Ok(if let Admission::Halts(halting) = self.admission(f) { Some(halting) } else { None })
    }

    pub fn is_total(&self, f: FuncId) -> Result<bool> {
        Ok(self.halting(f)?.is_some_and(|halting| self.as_bool(halting.domain) == Some(true)))
    }

    /// Where a function is proved to halt, over its parameters.
    pub fn domain_of(&self, f: FuncId) -> Result<Term> {
        Ok(self.halting(f)?.map_or_else(|| self.halts(f, &self.parameters(f)), |halting| halting.domain))
    }

    /// Where a call is proved to halt.
    pub fn domain_at(&self, call: Term) -> Result<Term> {
        let f = self.subject(call).expect("it is a call");
        Ok(self.at(self.domain_of(f)?, f, &self.args(call)))
    }

    /// The measure that proves the called function to halt, at the call's arguments.
    pub fn measure_at(&self, call: Term) -> Result<Vec<Term>> {
        let Some(f) = self.callee(call) else { return Ok(Vec::new()) };
        let measure = self.halting(f)?.map(|halting| halting.measure.clone()).unwrap_or_default();
        Ok(measure.into_iter().map(|place| self.at(place, f, &self.args(call))).collect())
    }

    /// The domain on which a function has been proved to halt, or `true` if there is none.
    pub(super) fn known_domain(&self, f: FuncId) -> Term {
        if let Admission::Halts(halting) = self.admission(f) { halting.domain } else { self.bool(true) }
    }

    pub fn advise(&self, f: FuncId, advice: Advice) {
        self.knowledge.borrow_mut().advice.insert(f, advice);
    }

    pub fn advice(&self, f: FuncId) -> Advice {
        self.knowledge.borrow().advice.get(&f).cloned().unwrap_or_default()
    }

    /// Forgets what became of a function's termination, so that it is tried again with further advice.
    pub fn reconsider_halting(&self, f: FuncId, advice: Advice) {
        self.advise(f, Advice { measure: [self.advice(f).measure, advice.measure].concat(), ..advice });
        let knowledge = &mut *self.knowledge.borrow_mut();
        knowledge.admissions.remove(&f);
        knowledge.attempted.clear();
    }

    /// Takes `domain ⊢ halts(f)` for a function that is not recursive, without a look at what it calls.
    pub fn admit_as_proved(&self, f: FuncId, domain: Term, fact: Fact) {
        let halting = Halting::unmeasured(domain, fact);
        self.knowledge.borrow_mut().admissions.insert(f, Admission::Halts(Rc::new(halting)));
    }

    pub fn admit_all_in(&self, term: Term) -> Result<()> {
        self.functions_in(term).into_iter().try_for_each(|f| self.admit(f))
    }

    /// Does some proving in which the loops that a function calls stay folded, and laws say what they do to a size.
    pub fn with_helpers_measured<T>(&self, f: FuncId, size: Term, prove: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_passing_lemmas(|| {
            for &call in self.definition(f)?.recursive_calls.iter().filter(|&&call| self.callee(call) == Some(f)) {
                self.learn_measures_for(size, self.at(size, f, &self.args(call)))?;
            }
            let (gauges, mut helpers) = (self.functions.reachable(&self.functions_in(size)), Vec::new());
            for g in self.functions.reachable(&[f]) {
                if g != f && self.functions.is_recursive(g) && !gauges.contains(&g) && !self.is_length(g)? {
                    helpers.push(self.general_call(g));
                }
            }
            self.with_sealed(&helpers, prove)
        })
    }

    pub fn recurses_through_helpers(&self, f: FuncId) -> bool {
        matches!(self.admission(f), Admission::Halts(halting) if !halting.descents.is_empty())
    }

    pub fn unmeasured_call(&self, f: FuncId) -> Option<Term> {
        self.knowledge.borrow().unmeasured.get(&f).copied()
    }
}
