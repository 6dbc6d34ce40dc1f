//! Small facts that are worth knowing about a function before anyone asks: its sign, and what it does to sizes.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::{Context, Effort};
use crate::Prover;
use crate::meter::{MILLISECOND, Result};

const BRIEF: Effort = Effort { depth: 0, ticks: 15 * MILLISECOND };

impl Prover<'_> {
    /// Learns the ranges of a recursive group that has just been admitted, or that it is structural equality.
    pub(super) fn learn_basics(&self, group: &[FuncId]) -> Result<()> {
        if !self.functions.is_recursive(group[0]) {
            return Ok(());
        }
        let call = |f| self.call(f, &self.parameters(f));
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
            formulas.push(self.provided(halting.domain, formula));
            if self.counterexample(formulas[formulas.len() - 1], 40)?.is_some() {
                return Ok(false);
            }
        }
        let Some(lemmas) = self.prove_together(&formulas, BRIEF)? else { return Ok(false) };
        lemmas.iter().try_for_each(|lemma| self.learn_directed(lemma))?;
        Ok(true)
    }

    /// Where a term measures what a function returns, learns that this is no larger than an argument.
    pub(super) fn learn_sizes(&self, term: Term) -> Result<()> {
        let term = Context::new(self).simplify(term)?.term;
        for measured in self.subterms(&[term]) {
            let (Op::Size | Op::Value(_), &[mut result]) = (self.op(measured), &*self.args(measured)) else { continue };
            let ty = self.ty(result);
            while let Op::Field(..) = self.op(result) {
                result = self.args(result)[0];
            }
            let Some(f) =
                self.callee(result).filter(|&f| self.functions.is_recursive(f) && self.ty(measured) == Type::Int)
            else {
                continue;
            };
            let (params, measure) = (self.parameters(f), |part: Term| self.apply(self.op(measured), &[part]));
            let mut parts = self.record_parts(self.call(f, &params));
            parts.retain(|&part| self.ty(part) == ty);
            for &param in params.iter().filter(|&&param| self.ty(param) == ty && !parts.is_empty()) {
                let formula =
                    self.all(&parts.iter().map(|&part| self.le(measure(part), measure(param))).collect::<Vec<_>>());
                if self.knowledge.borrow().attempted.contains_key(&self.canonical(formula).0) {
                    continue;
                }
                self.learn_of_all(&[f], |_| Some(formula))?;
            }
        }
        Ok(())
    }

    /// The term itself, or its fields if it is a record, and so on down.
    pub fn record_parts(&self, term: Term) -> Vec<Term> {
        match self.ty(term) {
            ty @ Type::Data(id) if self.is_record(ty) => {
                self.args(self.rebuilt(id, 0, term)).iter().flat_map(|&field| self.record_parts(field)).collect()
            }
            _ => vec![term],
        }
    }
}
