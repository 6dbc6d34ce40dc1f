//! Which of two equal terms is the simpler.

use std::cmp::Ordering;

use specc_kernel::{Op, Term};

use crate::Logic;

/// A summary of a term. The heavier of two equal terms is rewritten to the lighter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    /// The highest rank of a function that it calls, or 0.
    pub rank: u64,
    /// Its size as a tree.
    pub size: u32,
    pub has_ite: bool,
    pub is_value: bool,
}

impl Logic<'_> {
    pub fn weight(&self, term: Term) -> Weight {
        if let Some(&known) = self.caches.weights.borrow().get(&term) {
            return known;
        }
        let op = self.op(term);
        let own = Weight {
            rank: self.subject(term).map_or(0, |f| self.functions.rank(f)),
            size: 1,
            has_ite: op == Op::Ite,
            is_value: matches!(op, Op::Int(_) | Op::Bool(_) | Op::Construct(..)),
        };
        let weight = self.args(term).iter().map(|&arg| self.weight(arg)).fold(own, |sum, arg| Weight {
            rank: sum.rank.max(arg.rank),
            size: sum.size.saturating_add(arg.size),
            has_ite: sum.has_ite || arg.has_ite,
            is_value: sum.is_value && arg.is_value,
        });
        self.caches.weights.borrow_mut().insert(term, weight);
        weight
    }

    /// A total order that looks at weights, then at arguments from the left. Values come first.
    pub fn compare(&self, a: Term, b: Term) -> Ordering {
        let key = |term| {
            let weight = self.weight(term);
            (!weight.is_value, weight.rank, weight.size, self.op(term))
        };
        key(a).cmp(&key(b)).then_with(|| {
            let (left, right) = (self.args(a), self.args(b));
            left.iter().zip(right.iter()).find(|(x, y)| x != y).map_or(Ordering::Equal, |(&x, &y)| self.compare(x, y))
        })
    }

    /// The lexicographic path order: if it holds, rewriting instances of `a` to instances of `b` comes to an end.
    pub fn dominates(&self, a: Term, b: Term) -> bool {
        const LARGEST: u32 = 60;
        if a == b || self.is_variable(a) || self.weight(a).size.max(self.weight(b).size) > LARGEST {
            return false;
        }
        if self.is_variable(b) {
            return self.contains(a, b);
        }
        self.charge(20);
        let (left, right) = (self.args(a), self.args(b));
        let precedence =
            |term| self.subject(term).map_or(u64::from(self.op(term) == Op::Size), |f| self.functions.rank(f));
        let above_arguments = || right.iter().all(|&arg| self.dominates(a, arg));
        let by_head = if self.op(a) == self.op(b) {
            left.iter().zip(right.iter()).find(|(x, y)| x != y).is_some_and(|(&x, &y)| self.dominates(x, y))
        } else {
            precedence(a) > precedence(b) || (right.is_empty() && !left.is_empty())
        };
        (by_head && above_arguments()) || left.iter().any(|&arg| arg == b || self.dominates(arg, b))
    }
}
