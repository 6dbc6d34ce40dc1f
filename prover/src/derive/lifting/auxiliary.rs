//! The aggregates that lifting invents. Each is a function, so that invariants can speak of it.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::Lifting;
use super::separate::Separation;
use crate::derive::monoid::{Extreme, Monoid};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Gloss, Workspace};

const MAX_AUXILIARIES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Sum,
    Exists,
    Extreme(Extreme),
}

impl Kind {
    /// How aggregates of this kind and type are put together.
    pub fn monoid(self, ty: Type) -> Monoid {
        match (self, ty) {
            (Kind::Extreme(extreme), Type::Data(id)) => Monoid::OptionalExtreme(extreme, id),
            (Kind::Exists, _) => Monoid::Any,
            _ => Monoid::Sum,
        }
    }
}

pub struct Auxiliary {
    function: FuncId,
    kind: Kind,
    container: Type,
    /// The guard and the value, over numbered variables.
    identity: Term,
}

impl Lifting {
    pub(super) fn auxiliary_behind(&self, workspace: &Workspace, call: Term) -> Option<&Auxiliary> {
        self.auxiliaries.iter().find(|auxiliary| workspace.callee(call) == Some(auxiliary.function))
    }

    /// Whether two calls are the least and the greatest of the same values.
    pub(super) fn are_opposite(&self, workspace: &Workspace, low: Term, high: Term) -> bool {
        self.auxiliary_behind(workspace, low).zip(self.auxiliary_behind(workspace, high)).is_some_and(|(a, b)| {
            (a.kind, b.kind) == (Kind::Extreme(Extreme::Min), Kind::Extreme(Extreme::Max))
                && (a.identity, workspace.args(low)) == (b.identity, workspace.args(high))
        })
    }

    /// The aggregate of a value over those of the items that meet a guard.
    pub(super) fn auxiliary(
        &mut self,
        workspace: &mut Workspace,
        over: &Separation,
        kind: Kind,
        guard: Term,
        value: Term,
    ) -> Result<Term> {
        let mut statics = workspace.variables(&[guard, value]);
        statics.retain(|variable| !over.element.contains(variable));
        let numbered = (0..)
            .zip(over.element.iter().chain(&statics))
            .map(|(index, &variable)| (variable, workspace.variable(index, workspace.ty(variable))));
        let identity = workspace.replace(workspace.ite(guard, value, value), &numbered.collect::<Vec<_>>());
        let (params, container) = ([&[over.items][..], &statics].concat(), over.container.ty);
        let known = self
            .auxiliaries
            .iter()
            .find(|known| (known.kind, known.container, known.identity) == (kind, container, identity));
        if let Some(known) = known {
            return Ok(workspace.call(known.function, &params));
        }
        if self.auxiliaries.len() == MAX_AUXILIARIES {
            return refuse("lifting needs ever more auxiliaries");
        }
        let function = define(workspace, over, kind, (guard, value), &params)?;
        self.auxiliaries.push(Auxiliary { function, kind, container, identity });
        Ok(workspace.call(function, &params))
    }
}

fn define(
    workspace: &mut Workspace,
    over: &Separation,
    kind: Kind,
    (guard, value): (Term, Term),
    params: &[Term],
) -> Result<FuncId> {
    let gist = if workspace.weight(value).rank > 0 { format!("_{}", workspace.gist(value)) } else { String::new() };
    let (empty, share, name, word) = match kind {
        Kind::Sum if workspace.is_value(value) => (workspace.int(0), value, "count".to_owned(), "sum"),
        Kind::Sum => (workspace.int(0), value, format!("total{gist}"), "sum"),
        Kind::Exists => (workspace.bool(false), value, "found".to_owned(), "any"),
        Kind::Extreme(extreme) => {
            let Type::Data(id) = workspace.named_type("prelude::Option<Int>")? else {
                return refuse("an option is data");
            };
            let [none, some] =
                [(0, &[][..]), (1, &[value])].map(|(tag, fields)| workspace.apply(Op::Construct(id, tag), fields));
            let word = if extreme == Extreme::Max { "greatest" } else { "least" };
            (none, some, format!("{word}{gist}"), word)
        }
    };
    let (mut draft, monoid) = (Draft::default(), kind.monoid(workspace.ty(empty)));
    let symbol = draft.declare(workspace, &name, params, workspace.ty(empty))?;
    let (container, call) = (&over.container, workspace.call(symbol, params));
    let children = container.children(workspace).into_iter().map(|child| workspace.with_argument(call, 0, child));
    let rest = children.reduce(|a, b| monoid.combine(workspace, a, b)).unwrap_or(empty);
    let step = workspace.ite(guard, monoid.combine(workspace, share, rest), rest);
    let selections: Vec<_> = (0..)
        .zip(&container.fields)
        .map(|(index, &field)| (field, workspace.field(container.tag, index, over.items)))
        .collect();
    let step = workspace.transform(workspace.replace(step, &selections), |part| Ok(workspace.computed(part)))?;
    let [first, second] = if container.tag == 0 { [step, empty] } else { [empty, step] };
    draft.define(symbol, String::new(), workspace.ite(workspace.apply(Op::Is(0), &[over.items]), first, second));
    let function = draft.compile_as_written(workspace, symbol)?;
    if workspace.is_derived(function) {
        workspace
            .explain(function, Gloss { word, params: params.to_vec(), element: over.element.clone(), guard, value });
    }
    Ok(function)
}
