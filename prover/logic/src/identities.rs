//! Small identities of `if` and `==` that the kernel leaves to be derived.

use specc_kernel::{Op, Term};
use specc_vm::Type;

use crate::{Fact, Logic, Result, Rewrite};

impl Logic<'_> {
    /// Removes a needless `if`, negation or comparison with a Boolean from the head of a term.
    pub fn propositional_step(&self, term: Term) -> Result<Option<Fact>> {
        let p = self.variable(0, Type::Bool);
        let (left, right, binding) = match (self.op(term), &*self.args(term)) {
            (Op::Ite, &[c, a, b]) if (self.as_bool(a), self.as_bool(b)) == (Some(true), Some(false)) => {
                (self.ite(p, a, b), p, vec![(p, c)])
            }
            (Op::Ite, &[c, a, b]) => {
                let Some(c) = self.as_negation(c) else { return Ok(None) };
                let (x, y) = (self.variable(1, self.ty(a)), self.variable(2, self.ty(a)));
                (self.ite(self.not(p), x, y), self.ite(p, y, x), vec![(p, c), (x, a), (y, b)])
            }
            (Op::Eq, &[a, b]) => {
                let Some(value) = self.as_bool(b) else { return Ok(None) };
                (self.eq(p, b), self.formula_of((p, value)), vec![(p, a)])
            }
            _ => return Ok(None),
        };
        let identity = self.identity(left, || {
            let case = |value| {
                let case = self.assume((p, value))?;
                let (left, right) = (self.compute(left, &case)?, self.compute(right, &case)?);
                self.affirm(self.transitive(self.proof_of(left)?, self.symmetric(self.proof_of(right)?)?)?)
            };
            self.reflect(self.by_cases(p, case(true)?, case(false)?)?)
        })?;
        Ok(Some(self.instance(&identity, &binding)?))
    }

    /// `(a == b) = (b == a)`
    pub fn flipped(&self, a: Term, b: Term) -> Result<Fact> {
        let (x, y) = (self.variable(0, self.ty(a)), self.variable(1, self.ty(a)));
        let (forward, backward) = (self.eq(x, y), self.eq(y, x));
        let identity = self.identity(forward, || {
            let flip = |equality| self.affirm(self.symmetric(self.reflect(self.assume((equality, true))?)?)?);
            let agree =
                |value, other| self.affirm(self.transitive(self.assume((forward, value))?, self.symmetric(other)?)?);
            let denied =
                self.by_contradiction((backward, false), self.clash(flip(backward)?, self.assume((forward, false))?)?)?;
            self.reflect(self.by_cases(forward, agree(true, flip(forward)?)?, agree(false, denied)?)?)
        })?;
        self.instance(&identity, &[(x, a), (y, b)])
    }

    /// Proves an identity the first time that it is needed.
    pub fn identity(&self, key: Term, prove: impl FnOnce() -> Result<Fact>) -> Result<Fact> {
        if let Some(known) = self.caches.identities.borrow().get(&key) {
            return Ok(known.clone());
        }
        let fact = prove()?;
        self.caches.identities.borrow_mut().insert(key, fact.clone());
        Ok(fact)
    }

    /// Reduces a small term as far as one assumption takes it.
    fn compute(&self, term: Term, case: &Fact) -> Result<Rewrite> {
        if term == case.left() {
            return Ok(case.clone().into());
        }
        let inner = self.under(term, |arg| self.compute(arg, case))?;
        match self.reduct(inner.term) {
            Some(_) => self.chain(inner.clone(), self.reduction(inner.term)?.into()),
            None => Ok(inner),
        }
    }
}
