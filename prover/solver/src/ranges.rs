//! Shifts a range of indices, so that induction on a list gets through a loop that indexes it.
//!
//! From index 1 on, a loop over `[x, ..rest]` is much the same as one over `rest` from index 0.

use specc_kernel::Term;
use specc_logic::{Binding, Result};

use crate::{Context, Prover};

impl Prover<'_> {
    /// Learns how each counted loop in a formula shifts, and says whether any does.
    pub(super) fn learn_shifts(&self, formula: Term) -> Result<bool> {
        let (formula, mut has_learned) = (Context::new(self).simplify(formula)?.term, false);
        for call in self.subterms_where(&[formula], |part| self.is_loop(part)) {
            let Some(range) = self.counted_loop(self.called(call))? else { continue };
            // Where the elements change with their index, as `x ** i` does, their sum may still shift.
            let consumers = self.subterms_where(&[formula], |it| self.is_loop(it) && self.args(it).contains(&call));
            for whole in [call].into_iter().chain(consumers) {
                if let Some(law) = self.shift_of(whole, call, range)?
                    && let Some(lemma) = self.prove_aside(law)?
                {
                    self.learn_directed(&lemma)?;
                    has_learned = true;
                    break;
                }
            }
        }
        Ok(has_learned)
    }

    /// A law for the whole, which is the call or takes it, where each list that the call reads has a head.
    fn shift_of(&self, whole: Term, call: Term, (counter, end): (usize, usize)) -> Result<Option<Term>> {
        let (f, args) = (self.called(call), self.args(call));
        let Some(first) = self.as_int(args[counter]) else { return Ok(None) };
        let mut shorter: Vec<Term> = args.iter().map(|&arg| self.fresh(self.ty(arg))).collect();
        let lists = shorter.iter().filter(|&&arg| self.is_list(self.ty(arg)));
        let with_head = |&list| Some((list, self.cons(self.fresh(self.element_of(self.ty(list))?), list)));
        let heads: Binding = lists.filter_map(with_head).collect();
        if heads.is_empty() {
            return Ok(None);
        }
        let longer = self.replace(self.call(f, &shorter), &heads);
        let condition = self.le(self.int(first + 1), shorter[counter]);
        for position in [counter, end] {
            shorter[position] = self.sub(shorter[position], self.int(1));
        }
        let [longer, shorter] = [longer, self.call(f, &shorter)].map(|it| self.replace(whole, &[(call, it)]));
        let seeds = [vec![shorter], self.variables(&[longer]), self.literals_of(f)?].concat();
        let form = self.form_where(condition, longer, (&seeds, &[]), 5)?;
        Ok(form.map(|form| self.implies(condition, self.eq(longer, form))))
    }
}
