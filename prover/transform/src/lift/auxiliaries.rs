//! The aggregates that lifting invents. Each is a function, so that invariants can speak of it.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Result, refuse};
use specc_program::{Draft, Extreme, Gloss, Monoid, Workspace};
use specc_vm::{FuncId, Type};

use super::aggregate::Container;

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

/// The aggregate of a value over those elements that meet a guard.
#[derive(Clone, Copy)]
pub struct Query {
    pub kind: Kind,
    pub guard: Term,
    pub value: Term,
}

struct Auxiliary {
    function: FuncId,
    kind: Kind,
    /// The container's type, and the guard and the value over numbered variables.
    identity: (Type, Term),
}

#[derive(Default)]
pub struct Auxiliaries(Vec<Auxiliary>);

impl Auxiliaries {
    fn behind(&self, workspace: &Workspace, call: Term) -> Option<&Auxiliary> {
        self.0.iter().find(|auxiliary| workspace.callee(call) == Some(auxiliary.function))
    }

    pub fn has(&self, workspace: &Workspace, call: Term) -> bool {
        self.behind(workspace, call).is_some()
    }

    /// The least and the greatest of one feature exist together, in that order, and an induction needs to know it.
    pub fn orders_in(&self, workspace: &Workspace, term: Term) -> impl Iterator<Item = Term> {
        let calls = workspace.subterms_where(&[term], |part| self.has(workspace, part));
        let values = |call, extreme| {
            let auxiliary = self.behind(workspace, call).filter(|known| known.kind == Kind::Extreme(extreme))?;
            Some((auxiliary.identity.1, workspace.args(call)))
        };
        calls.clone().into_iter().cartesian_product(calls).filter_map(move |(low, high)| {
            (values(low, Extreme::Min)? == values(high, Extreme::Max)?).then_some(())?;
            let exists = workspace.not(workspace.is_none(high));
            let both = workspace.and(exists, workspace.le(workspace.field(1, 0, low), workspace.field(1, 0, high)));
            Some(workspace.ite(workspace.is_none(low), workspace.is_none(high), both))
        })
    }

    /// The call that answers a query about the items.
    pub fn answer(&mut self, workspace: &mut Workspace, over: &Container, query: Query) -> Result<Term> {
        let Query { kind, guard, value } = query;
        let mut statics = workspace.variables(&[guard, value]);
        statics.retain(|variable| !over.element.contains(variable));
        let number = |(index, &variable)| (variable, workspace.variable(index, workspace.ty(variable)));
        let numbered = (0..).zip(over.element.iter().chain(&statics)).map(number);
        let shape = workspace.replace(workspace.ite(guard, value, value), &numbered.collect_vec());
        let (params, identity) = ([&[over.items][..], &statics].concat(), (workspace.ty(over.items), shape));
        if let Some(known) = self.0.iter().find(|known| (known.kind, known.identity) == (kind, identity)) {
            return Ok(workspace.call(known.function, &params));
        }
        if self.0.len() == MAX_AUXILIARIES {
            return refuse("it would have to keep ever more values");
        }
        let function = define(workspace, over, query, &params)?;
        self.0.push(Auxiliary { function, kind, identity });
        Ok(workspace.call(function, &params))
    }
}

fn define(workspace: &mut Workspace, over: &Container, query: Query, params: &[Term]) -> Result<FuncId> {
    let Query { kind, guard, value } = query;
    let gist = if workspace.weight(value).rank > 0 { format!("_{}", workspace.gist(value)) } else { String::new() };
    let (empty, share, name, word) = match kind {
        Kind::Sum if workspace.is_value(value) => (workspace.int(0), value, "count".to_owned(), "sum"),
        Kind::Sum => (workspace.int(0), value, format!("total{gist}"), "sum"),
        Kind::Exists => (workspace.bool(false), value, "found".to_owned(), "any"),
        Kind::Extreme(extreme) => {
            let Type::Data(id) = workspace.named_type("prelude::Option<Int>")? else { unreachable!("it is data") };
            let option = |tag, fields: &[Term]| workspace.apply(Op::Construct(id, tag), fields);
            let word = if extreme == Extreme::Max { "greatest" } else { "least" };
            (option(0, &[]), option(1, &[value]), format!("{word}{gist}"), word)
        }
    };
    let (mut draft, monoid) = (Draft::default(), kind.monoid(workspace.ty(empty)));
    let symbol = draft.declare(workspace, &name, params, workspace.ty(empty))?;
    let call = workspace.call(symbol, params);
    let children = over.children.iter().map(|&child| workspace.with_argument(call, 0, child));
    let rest = children.reduce(|a, b| monoid.combine(workspace, a, b)).unwrap_or(empty);
    let step = workspace.ite(guard, monoid.combine(workspace, share, rest), rest);
    let selection = |(index, &field)| (field, workspace.field(over.tag, index, over.items));
    let selections = over.fields.iter().enumerate().map(selection).collect_vec();
    let step = workspace.computed_throughout(workspace.replace(step, &selections))?;
    let [first, second] = if over.tag == 0 { [step, empty] } else { [empty, step] };
    draft.define(symbol, String::new(), workspace.ite(workspace.apply(Op::Is(0), &[over.items]), first, second));
    let function = draft.compile_as_written(workspace, symbol)?;
    if workspace.is_derived(function) {
        let gloss = Gloss { word, params: params.to_vec(), element: over.element.clone(), guard, value };
        workspace.explain(function, gloss);
    }
    Ok(function)
}
