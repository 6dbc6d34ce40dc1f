//! What a bound with `log2` in it needs to know about that function.

use specc_kernel::Term;
use specc_lang::Syntax;
use specc_vm::{FuncId, Type};

use crate::auto::Effort;
use crate::meter::Result;
use crate::source::Workspace;

impl Workspace<'_> {
    /// Whether a function divides something that steers its recursion.
    pub fn halves(&self, f: FuncId) -> Result<bool> {
        let (definition, gated) = (self.definition(f)?, self.gated_positions(f)?);
        let steering = definition.recursive_calls.iter().flat_map(|&call| {
            let args = self.args(call);
            (0..args.len())
                .filter(|index| self.callee(call) != Some(f) || gated.contains(index))
                .map(|index| args[index])
                .collect::<Vec<_>>()
        });
        Ok(self.subterms(&steering.collect::<Vec<_>>()).into_iter().any(|part| self.as_division(part).is_some()))
    }

    pub fn is_logarithm(&self, term: Term) -> bool {
        let syntax = Syntax::Call(self.prelude_name("log2"));
        self.callee(term).is_some_and(|f| self.origin(f).syntax == syntax)
    }

    /// Does some proving in which each `log2` stays folded, and is known to fall when its argument is halved or more.
    pub fn with_logarithms<T>(&self, limits: &[Term], prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let Some(&call) = self.subterms_where(limits, |term| self.is_logarithm(term)).first() else { return prove() };
        let [a, b] = [0, 1].map(|index| self.variable(index, Type::Int));
        let (low, high, one) = (self.with_argument(call, 0, a), self.with_argument(call, 0, b), self.int(1));
        let falls_by = |places: u32| {
            let is_smaller = self.and(self.le(one, a), self.le(self.mul(self.int(1 << places), a), b));
            self.implies(is_smaller, self.le(self.add(low, self.int(places)), high))
        };
        let (rises, starts) =
            (self.implies(self.le(a, b), self.le(low, high)), self.implies(self.le(a, one), self.le(low, self.int(0))));
        // Three places are what a division by ten gives.
        let laws = [rises, starts].into_iter().chain((1..=3).map(falls_by));
        self.admit_all_in(call)?;
        self.with_passing_lemmas(|| {
            for law in laws {
                self.prove(law, Effort::QUICK)?.iter().try_for_each(|lemma| self.learn(lemma))?;
            }
            self.with_sealed(&[call], prove)
        })
    }
}
