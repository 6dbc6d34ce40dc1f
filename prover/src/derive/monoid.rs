//! The associative operations that a function over a list may combine its elements with.

use specc_kernel::{Op, Term};
use specc_vm::{DataId, FuncId, Type};

use super::unfolder::LAW_EFFORT;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monoid {
    Sum,
    Product,
    All,
    Any,
    Extreme(Extreme),
    /// On `Option<Int>`, where `None` stands for no element at all.
    OptionalExtreme(Extreme, DataId),
    /// A function such as `++`, with its arguments swapped or not.
    Join(FuncId, bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Max,
    Min,
}

impl Extreme {
    pub const BOTH: [Extreme; 2] = [Extreme::Max, Extreme::Min];

    pub fn of(self, workspace: &Workspace, a: Term, b: Term) -> Term {
        if self == Extreme::Max { workspace.max(a, b) } else { workspace.min(a, b) }
    }
}

impl Monoid {
    pub fn on(workspace: &Workspace, ty: Type) -> Vec<Monoid> {
        match ty {
            Type::Int => {
                vec![Monoid::Sum, Monoid::Extreme(Extreme::Max), Monoid::Extreme(Extreme::Min), Monoid::Product]
            }
            Type::Bool => vec![Monoid::All, Monoid::Any],
            Type::Data(id) if workspace.is_optional_integer(id) => {
                Extreme::BOTH.map(|extreme| Monoid::OptionalExtreme(extreme, id)).into()
            }
            _ => {
                let functions = (0..workspace.program().functions.len() as u32).map(FuncId);
                let joins =
                    functions.filter(|&f| workspace.functions.is_operator(f) && workspace.program()[f].result == ty);
                joins.flat_map(|f| [Monoid::Join(f, false), Monoid::Join(f, true)]).collect()
            }
        }
    }

    pub fn combine(self, workspace: &Workspace, a: Term, b: Term) -> Term {
        match self {
            Monoid::Sum => workspace.add(a, b),
            Monoid::Product => workspace.mul(a, b),
            Monoid::All => workspace.and(a, b),
            Monoid::Any => workspace.or(a, b),
            Monoid::Extreme(extreme) => extreme.of(workspace, a, b),
            Monoid::OptionalExtreme(extreme, id) => {
                let both = extreme.of(workspace, workspace.field(1, 0, a), workspace.field(1, 0, b));
                let both = workspace.apply(Op::Construct(id, 1), &[both]);
                workspace.ite(workspace.is_none(a), b, workspace.ite(workspace.is_none(b), a, both))
            }
            Monoid::Join(f, is_swapped) => workspace.call(f, &if is_swapped { [b, a] } else { [a, b] }),
        }
    }

    /// The two operands, if the term is this operation.
    pub fn split(self, workspace: &Workspace, term: Term) -> Option<[Term; 2]> {
        let [test, then, otherwise] = workspace.as_ite(term)?;
        Monoid::on(workspace, workspace.ty(term)).contains(&self).then_some(())?;
        let candidates = [[test, then], [test, otherwise], [then, otherwise], [otherwise, then]];
        let fits = |[a, b]: &[Term; 2]| [a, b].iter().all(|&&side| workspace.ty(side) == workspace.ty(term));
        candidates.into_iter().filter(fits).find(|&[a, b]| self.combine(workspace, a, b) == term)
    }
}

impl Workspace<'_> {
    pub fn is_optional_integer(&self, id: DataId) -> bool {
        matches!(&self.program()[id].constructors[..], [none, some] if none.fields.is_empty() && some.fields == [Type::Int])
    }

    pub fn is_none(&self, option: Term) -> Term {
        self.apply(Op::Is(0), &[option])
    }

    /// Takes a call apart whose argument at this position is `a ++ b` or the like, by a law that is proved for it.
    ///
    /// A law that treats `a` and `b` separately is preferred, since each half can then be kept by itself, unless
    /// the function already threads an accumulator.
    pub fn over_join(&self, call: Term, position: usize) -> Result<Option<Term>> {
        let (joined, f) = (self.args(call)[position], self.callee(call).expect("it is a call"));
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
    pub fn in_one_go(&self, call: Term, position: usize) -> Result<Option<Term>> {
        let f = self.callee(call).expect("it is a call");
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
        self.by_law(self.with_argument(call, 0, any), call, || {
            [any].into_iter().chain(self.default_value(self.ty(any))).collect()
        })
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

    /// Proves a law, and keeps none of the lemmas that it took.
    pub fn prove_apart(&self, law: Term) -> Result<Option<Fact>> {
        self.admit_all_in(law)?;
        self.with_passing_lemmas(|| self.prove(law, LAW_EFFORT))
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
