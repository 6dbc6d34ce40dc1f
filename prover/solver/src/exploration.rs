//! Theory exploration: looks for a law about each function applied to each other, before any goal asks for one.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_vm::FuncId;

use crate::{Context, Effort, Prover};

impl Prover<'_> {
    /// Learns laws for the functions that a formula reaches, the simplest first, so that each can rest on the last.
    pub(super) fn explore(&self, formula: Term, is_wanted: impl Fn(FuncId) -> bool) -> Result<()> {
        let mut functions = Vec::new();
        for f in self.functions.reachable(&self.functions_in(formula)) {
            // What a program does as a whole is the claim's business.
            let is_basic = self.functions.is_recursive(f) && self.is_total(f)? && !self.recurses_through_helpers(f);
            functions.extend((is_basic && is_wanted(f)).then_some(f));
        }
        functions.sort_by_key(|&f| self.functions.rank(f));
        let fresh = |f: FuncId| self.program()[f].params().iter().map(|&ty| self.fresh(ty)).collect_vec();
        let general = |f| self.call(f, &fresh(f));
        let effort = Effort { depth: 1, ticks: self.ration(3, Effort::QUICK.ticks) };
        for (index, &f) in functions.iter().enumerate() {
            self.find_unit_laws(general(f), effort)?;
            let mut calls = vec![general(f)];
            for (outer, inner) in functions[..=index].iter().flat_map(|&g| [(f, g), (g, f)]).unique() {
                let (call, part) = (general(outer), general(inner));
                let fits = |&position: &usize| self.ty(self.args(call)[position]) == self.ty(part);
                let positions = self.gated_positions(outer)?.into_iter().filter(fits);
                calls.extend(positions.map(|position| self.with_argument(call, position, part)));
            }
            for call in calls {
                while self.find_law_among(&[call], 3, effort)? {}
            }
        }
        Ok(())
    }

    /// Learns `f(x, unit) = x` and its mirror image, where the unit is the simplest value of the type.
    fn find_unit_laws(&self, call: Term, effort: Effort) -> Result<()> {
        let (&[a, b], Some(unit)) = (&*self.args(call), self.default_value(self.ty(call))) else { return Ok(()) };
        let is_closed = [a, b].iter().all(|&arg| self.ty(arg) == self.ty(call));
        for (position, other) in [(0, b), (1, a)].into_iter().filter(|_| is_closed) {
            let law = self.eq(self.with_argument(call, position, unit), other);
            if !Context::new(self).shows(law)?
                && let Some(lemma) = self.prove_if_plausible(law, effort)?
            {
                self.learn_directed(&lemma)?;
            }
        }
        Ok(())
    }
}
