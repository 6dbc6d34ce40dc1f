//! What a derivation knows about the steps of the functions that it writes.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Fact;
use specc_vm::FuncId;

use crate::Workspace;

/// A proved bound of one function.
#[derive(Clone)]
pub struct Bound {
    /// Over the function's parameters.
    pub limit: Term,
    /// `domain → steps <= limit`
    pub fact: Fact,
}

#[derive(Clone)]
pub enum Hint {
    /// Terms over the parameters of a recursive function. Its bound is first sought as a weighted sum of them.
    Shape(Vec<Term>),
    /// A finished bound, whose fact has no hypothesis. What the function calls needs no bound of its own.
    Proved(Bound),
    /// The function adds up numbers from a list, and a bound counts that as a size apart from the length.
    Magnitude,
}

impl Workspace<'_> {
    /// A hint is about the very code of a function, so from now on no derivation changes it or what it calls.
    pub fn hint(&mut self, f: FuncId, hint: Hint) {
        self.hints.insert(f, hint);
    }

    pub fn has_hint(&self, f: FuncId) -> bool {
        self.hints.contains_key(&f)
    }

    pub fn is_hinted_magnitude(&self, term: Term) -> bool {
        self.callee(term).is_some_and(|f| matches!(self.hints.get(&f), Some(Hint::Magnitude)))
    }

    /// The functions that an entry reaches and that no hint or library algorithm rests on, callees first.
    pub fn open_to_change(&self, entry: FuncId) -> Vec<FuncId> {
        let mut functions = self.functions.reachable(&[entry]);
        let is_settled = |&f: &FuncId| self.has_hint(f) || self.is_library_algorithm(f) || self.returns_search_tree(f);
        let settled = self.functions.reachable(&functions.iter().copied().filter(is_settled).collect_vec());
        functions.retain(|f| !settled.contains(f));
        // A mere wrapper of such a function has nothing to improve either.
        let is_wrapper = |&f: &FuncId| {
            let reached = self.functions.reachable(&[f]);
            let is_open_loop = |g: &FuncId| functions.contains(g) && self.functions.is_recursive(*g);
            reached.iter().any(|&g| self.has_hint(g)) && !reached.iter().any(is_open_loop)
        };
        functions.iter().copied().filter(|f| !is_wrapper(f)).collect()
    }

    /// The functions whose bounds that of the entry is made of, callees first.
    pub fn needing_bounds(&self, entry: FuncId) -> Vec<FuncId> {
        let (mut needed, mut next) = (vec![entry], 0);
        while let Some(&f) = needed.get(next) {
            if !matches!(self.hints.get(&f), Some(Hint::Proved(_))) {
                needed = needed.iter().chain(self.functions.callees(f)).copied().unique().collect();
            }
            next += 1;
        }
        self.functions.reachable(&[entry]).into_iter().filter(|f| needed.contains(f)).collect()
    }
}
