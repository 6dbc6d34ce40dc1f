//! The associative operations that a function over a list may combine its elements with.

use specc_kernel::{Op, Term};
use specc_vm::{DataId, FuncId, Type};

use crate::Workspace;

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
