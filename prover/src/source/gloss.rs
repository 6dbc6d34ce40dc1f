//! How comments and messages speak of functions that source has no name for: as comprehensions.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Notation, Type};

use super::Workspace;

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

    pub(super) fn gloss(&self, f: FuncId) -> Option<Gloss> {
        self.glosses.get(&f).cloned().or_else(|| self.is_anonymous(f).then(|| self.as_comprehension(f)).flatten())
    }

    fn as_comprehension(&self, f: FuncId) -> Option<Gloss> {
        let is_list = |ty| matches!(ty, Type::Data(id) if self.program()[id].notation == Notation::List);
        (is_list(self.program()[f].result) && self.functions.is_recursive(f)).then_some(())?;
        let (params, body) = self.view(f).ok()?;
        let [test, then, otherwise] = self.as_ite(body)?;
        let (element, mut step) = if is_list(self.ty(params[0])) && test == self.apply(Op::Is(0), &params[..1]) {
            let (head, Type::Data(id)) = (self.field(1, 0, params[0]), self.ty(params[0])) else { return None };
            let name = self.field_names.get(&(id, 1, 0)).map_or("x", String::as_str);
            let element = self.named_variable(name, self.ty(head));
            (element, self.replace(otherwise, &[(head, element)]))
        } else {
            (params.len() >= 2
                && self.ty(params[0]) == Type::Int
                && self.ty(params[1]) == Type::Int
                && test == self.lt(params[0], params[1]))
            .then_some((params[0], then))?
        };
        let mut guards = Vec::new();
        while let Some([guard, kept, _]) = self.as_ite(step).filter(|[_, _, skipped]| self.callee(*skipped) == Some(f))
        {
            guards.push(guard);
            step = kept;
        }
        let &[value, rest] = &*self.args(step) else { return None };
        let word = if self.is_constructed(step) { "" } else { "concat" };
        (self.callee(rest) == Some(f)).then(|| Gloss {
            word,
            params,
            element: vec![element],
            guard: self.all(&guards),
            value,
        })
    }
}
