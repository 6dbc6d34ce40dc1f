//! How comments and messages speak of functions that source has no name for: as comprehensions.

use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use crate::Workspace;

/// `word([value for element in params[0] if guard])`, or `params[0]..params[1]` in a counted loop.
#[derive(Clone)]
pub struct Gloss {
    pub word: &'static str,
    pub params: Vec<Term>,
    pub element: Vec<Term>,
    pub guard: Term,
    pub value: Term,
}

impl Workspace<'_> {
    pub fn explain(&mut self, f: FuncId, gloss: Gloss) {
        self.glosses.insert(f, gloss);
    }

    /// What a call of a derived function computes, in terms of the functions before it.
    pub(super) fn meaning(&self, f: FuncId, args: &[Term]) -> Option<Term> {
        // Identical code is one function, so only an older one is surely not a later name for this.
        let is_older = |&&meaning: &&Term| !self.any_subterm(meaning, |part| self.callee(part).is_some_and(|g| g >= f));
        Some(self.at(*self.meanings.get(&f).filter(is_older)?, f, args))
    }

    pub(super) fn gloss(&self, f: FuncId) -> Option<Gloss> {
        self.glosses.get(&f).cloned().or_else(|| self.is_anonymous(f).then(|| self.as_comprehension(f)).flatten())
    }

    /// When a loop's body does more than go on, and the one thing that it does then.
    fn guarded_step(&self, f: FuncId, body: Term) -> Option<(Term, Option<Term>)> {
        let Some([test, then, otherwise]) = self.as_ite(body) else {
            let acts = self.callee(body) != Some(f);
            return Some((self.bool(acts), acts.then_some(body)));
        };
        let ((a, first), (b, second)) = (self.guarded_step(f, then)?, self.guarded_step(f, otherwise)?);
        let agree = first.zip(second).is_none_or(|(first, second)| first == second);
        agree.then(|| (self.ite(test, a, b), first.or(second)))
    }

    fn as_comprehension(&self, f: FuncId) -> Option<Gloss> {
        (self.is_list(self.program()[f].result) && self.functions.is_recursive(f)).then_some(())?;
        let (params, body) = self.view(f).ok()?;
        let [test, then, otherwise] = self.as_ite(body)?;
        let (element, step) = if self.is_list(self.ty(params[0])) && test == self.is_none(params[0]) {
            let (head, Type::Data(id)) = (self.field(1, 0, params[0]), self.ty(params[0])) else { return None };
            let name = self.field_names.get(&(id, 1, 0)).map_or("x", String::as_str);
            let element = self.named_variable(name, self.ty(head));
            (element, self.replace(otherwise, &[(head, element)]))
        } else {
            let &[from, to, ..] = &params[..] else { return None };
            (self.ty(from) == Type::Int && self.ty(to) == Type::Int && test == self.lt(from, to))
                .then_some((from, then))?
        };
        let (guard, Some(step)) = self.guarded_step(f, step)? else { return None };
        let &[value, rest] = &*self.args(step) else { return None };
        let word = if self.is_constructed(step) { "" } else { "concat" };
        (self.callee(rest) == Some(f)).then(|| Gloss { word, params, element: vec![element], guard, value })
    }
}
