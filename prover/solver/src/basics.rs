//! Small facts that are worth knowing about a function before anyone asks: its range, or that it is `==`.

use specc_kernel::Term;
use specc_logic::{MILLISECOND, Result};
use specc_vm::{FuncId, Type};

use crate::{Effort, Prover};

const BRIEF: Effort = Effort { depth: 0, ticks: 15 * MILLISECOND };

impl Prover<'_> {
    /// Learns the ranges of a recursive group that has just been admitted, or that it is structural equality.
    pub(super) fn learn_basics(&self, group: &[FuncId]) -> Result<()> {
        if !self.functions.is_recursive(group[0]) {
            return Ok(());
        }
        let call = |f| self.general_call(f);
        let returns = |f: FuncId, ty| self.program()[f].result == ty;
        let is_equality = |f| match self.parameters(f)[..] {
            [a, b] if returns(f, Type::Bool) && self.ty(a) == self.ty(b) => Some(self.eq(call(f), self.eq(a, b))),
            _ => None,
        };
        self.learn_of_all(group, is_equality)?;
        for floor in [1, 0] {
            if self.learn_of_all(group, |f| returns(f, Type::Int).then(|| self.le(self.int(floor), call(f))))? {
                break;
            }
        }
        if let [f] = *group
            && returns(f, Type::Int)
        {
            for param in self.parameters(f).into_iter().filter(|&param| self.ty(param) == Type::Int) {
                self.learn_of_all(group, |_| Some(self.le(param, call(f))))?;
                self.learn_of_all(group, |_| Some(self.le(call(f), param)))?;
            }
        }
        Ok(())
    }

    /// Learns a property if it holds of each function of a group, on that function's domain.
    fn learn_of_all(&self, group: &[FuncId], property: impl Fn(FuncId) -> Option<Term>) -> Result<bool> {
        let mut formulas = Vec::new();
        for &f in group {
            let (Some(halting), Some(formula)) = (self.halting(f)?, property(f)) else { return Ok(false) };
            let formula = self.provided(halting.domain, formula);
            if self.counterexample(formula, 40)?.is_some() {
                return Ok(false);
            }
            formulas.push(formula);
        }
        let Some(lemmas) = self.prove_together(&formulas, BRIEF)? else { return Ok(false) };
        lemmas.iter().try_for_each(|lemma| self.learn_directed(lemma))?;
        Ok(true)
    }
}
