//! Laws that take a call on `a ++ b` or the like apart, each proved the first time that it is asked for.

use specc_kernel::Term;
use specc_logic::Result;

use crate::{Monoid, Workspace};

impl Workspace<'_> {
    /// Takes a call apart whose argument at this position is `a ++ b` or the like, by a law that is proved for it.
    ///
    /// A law that treats `a` and `b` separately is preferred, since each half can then be kept by itself, unless
    /// the function already threads an accumulator.
    pub(super) fn over_join(&self, call: Term, position: usize) -> Result<Option<Term>> {
        let (joined, f) = (self.args(call)[position], self.called(call));
        let (params, ty) = (self.parameters(f), self.ty(joined));
        let [a, b] = [0, 1].map(|offset| self.variable(params.len() as u32 + offset, ty));
        let on = |part| self.with_argument(self.call(f, &params), position, part);
        let shape = on(self.apply(self.op(joined), &[a, b]));
        let prefers_thread = self.ty(call) == ty || !self.accumulators(f)?.is_empty();
        self.by_law(shape, call, || {
            let separate = Monoid::on(self, self.ty(call)).into_iter().map(|monoid| monoid.combine(self, on(a), on(b)));
            let threads =
                (0..params.len()).filter(|&index| index != position && self.ty(params[index]) == self.ty(call));
            let threaded = threads
                .flat_map(|index| [self.with_argument(on(b), index, on(a)), self.with_argument(on(a), index, on(b))]);
            if prefers_thread { threaded.chain(separate).collect() } else { separate.chain(threaded).collect() }
        })
    }

    /// Turns `f(f(xs, a), b)` into `f(xs, a + b)` or the like, by a law that is proved for it.
    pub(super) fn in_one_go(&self, call: Term, position: usize) -> Result<Option<Term>> {
        let f = self.called(call);
        let params = self.parameters(f);
        let (2, other) = (params.len(), 1 - position.min(1)) else { return Ok(None) };
        let (inner, second) = (self.call(f, &params), self.variable(2, self.ty(params[other])));
        let shape = self.with_argument(self.with_argument(inner, position, inner), other, second);
        let merged = |monoid: Monoid| self.with_argument(inner, other, monoid.combine(self, params[other], second));
        self.by_law(shape, call, || Monoid::on(self, self.ty(second)).into_iter().map(merged).collect())
    }

    /// What `f(xs, 0)` is, if it is proved to be `xs` or empty, as it is for `drop` and `take`.
    pub fn at_zero(&self, call: Term) -> Result<Option<Term>> {
        let &[list, count] = &*self.args(call) else { return Ok(None) };
        if count != self.int(0) || self.ty(call) != self.ty(list) {
            return Ok(None);
        }
        let any = self.variable(0, self.ty(list));
        let candidates = || [any].into_iter().chain(self.default_value(self.ty(any))).collect();
        self.by_law(self.with_argument(call, 0, any), call, candidates)
    }

    /// Rewrites an instance of a shape to that of the first candidate that is proved equal to the shape.
    fn by_law(&self, shape: Term, call: Term, candidates: impl FnOnce() -> Vec<Term>) -> Result<Option<Term>> {
        if !self.join_laws.borrow().contains_key(&shape) {
            let law = self.apart(|| self.first_law(shape, candidates()))?;
            self.join_laws.borrow_mut().insert(shape, law);
        }
        let law = self.join_laws.borrow()[&shape];
        Ok(law.zip(self.match_exactly(shape, call)).map(|(law, binding)| self.replace(law, &binding)))
    }

    fn first_law(&self, left: Term, candidates: Vec<Term>) -> Result<Option<Term>> {
        for right in candidates {
            if self.survives_tests(self.eq(left, right))?
                && let Some(lemma) = self.prove_apart(self.eq(left, right))?
            {
                self.learn_directed(&lemma)?;
                return Ok(Some(right));
            }
        }
        Ok(None)
    }
}
