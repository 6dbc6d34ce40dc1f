//! Decides where a shared term gets its `let`.

use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Op, Term};

use crate::Workspace;

/// A term that both branches of an `if` need is written twice if it is no larger than this. That keeps tail calls.
const SMALL: u32 = 12;

#[derive(Default)]
struct Uses {
    counts: FxHashMap<Term, u32>,
    /// Each term after its operands.
    order: Vec<Term>,
}

impl Workspace<'_> {
    /// The subterms to bind before `root` is evaluated, each after those that it uses.
    pub(super) fn terms_to_bind(&self, root: Term, is_bound: &dyn Fn(Term) -> bool) -> Vec<Term> {
        let Uses { counts: uses, order } = self.uses(root, is_bound, Uses::default());
        let strict = self.strict_parts(&order, root);
        let is_destructured = |term: Term| {
            self.has_one_constructor(self.ty(term))
                && order.iter().any(|&user| matches!(self.op(user), Op::Field(..)) && self.args(user)[0] == term)
        };
        let is_partial = |&part: &Term| self.is_partial_selection(part);
        let is_ready = |term| !self.uses(term, is_bound, Uses::default()).order.iter().any(is_partial);
        let wanted = |&term: &Term| {
            let is_selection = matches!(self.op(term), Op::Field(..)) && !self.is_partial_selection(term);
            let is_trivial = self.is_compound_sum(term)
                && self.weight(term).size <= 3
                && self.args(term).iter().any(|&arg| self.is_value(arg))
                && uses[&term] == 2;
            if term == root || self.is_value(term) || is_trivial || is_selection || matches!(self.op(term), Op::Is(_)) {
                return false;
            }
            let is_repeated = uses[&term] > 1 && self.is_evaluated_twice(root, term);
            if strict.contains(&term) {
                let is_operand =
                    |&user: &Term| matches!(self.op(user), Op::Arith(_)) && self.args(user).contains(&term);
                let is_choice = self.op(term) == Op::Ite && self.as_extreme(term).is_none();
                if is_choice && self.weight(term).size > 2 * SMALL && order.iter().any(is_operand) {
                    return true;
                }
                // A term that both branches share is written once, and may use this one twice.
                let is_repeated_inside =
                    || order.iter().any(|&user| user > term && uses[&user] > 1 && self.is_evaluated_twice(user, term));
                return is_repeated
                    || (uses[&term] > 1 && is_repeated_inside())
                    || is_destructured(term)
                    || (uses[&term] > 1 && self.weight(term).size > SMALL);
            }
            // Two conditional uses of one call: the source that this came from made that call once, before both.
            self.callee(term).is_some()
                && (is_repeated || (is_destructured(term) && self.is_evaluated_twice(root, term)))
                && is_ready(term)
        };
        order.iter().copied().filter(wanted).collect()
    }

    fn written_operands(&self, term: Term) -> Vec<Term> {
        self.as_extreme(term).map_or_else(|| self.args(term).to_vec(), Vec::from)
    }

    /// Adds the uses in a term to those that are counted so far.
    fn uses(&self, term: Term, is_bound: &dyn Fn(Term) -> bool, mut uses: Uses) -> Uses {
        if !is_bound(term) && *uses.counts.entry(term).and_modify(|count| *count += 1).or_insert(1) == 1 {
            uses = self.written_operands(term).into_iter().fold(uses, |uses, arg| self.uses(arg, is_bound, uses));
            uses.order.push(term);
        }
        uses
    }

    /// The terms that evaluating the root evaluates on every path.
    fn strict_parts(&self, order: &[Term], root: Term) -> FxHashSet<Term> {
        let mut strict: FxHashMap<Term, FxHashSet<Term>> = FxHashMap::default();
        for &term in order {
            let of = |part: Term| strict.get(&part).into_iter().flatten().copied();
            let mut parts: FxHashSet<Term> = match self.as_ite(term).filter(|_| self.as_extreme(term).is_none()) {
                Some([test, a, b]) => {
                    of(test).chain(of(a).filter(|part| strict.get(&b).is_some_and(|set| set.contains(part)))).collect()
                }
                None => self.written_operands(term).into_iter().flat_map(of).collect(),
            };
            parts.insert(term);
            self.charge(4 * parts.len());
            strict.insert(term, parts);
        }
        strict.remove(&root).unwrap_or_default()
    }

    /// Whether the uses of a part diverge somewhere other than at the two branches of an `if`.
    pub fn is_evaluated_twice(&self, whole: Term, part: Term) -> bool {
        let args = self.written_operands(whole);
        let holders: Vec<usize> = (0..args.len()).filter(|&index| self.contains(args[index], part)).collect();
        match holders[..] {
            _ if self.op(whole) == Op::Ite && args.len() == 3 && holders.first() != Some(&0) => false,
            [only] => self.is_evaluated_twice(args[only], part),
            _ => holders.len() > 1,
        }
    }
}
