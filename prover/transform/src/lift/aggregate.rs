//! Reads a call as an aggregate: what it makes of no element and of one, and how it combines the shares of several.

use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_loops::{source_of, with_source};
use specc_program::Decline::Needs;
use specc_program::{Monoid, Outcome, Unfolder, Workspace, optional};
use specc_vm::{Tag, Type};

/// A type of containers with one kind of element, such as lists and labelled trees.
pub struct Container {
    /// The variable that stands for one.
    pub items: Term,
    empty: Term,
    /// The constructor that holds an element, and variables for all its fields.
    pub tag: Tag,
    pub fields: Vec<Term>,
    /// Those fields that are containers again, and the others.
    pub children: Vec<Term>,
    pub element: Vec<Term>,
}

impl Container {
    fn of(workspace: &Workspace, ty: Type) -> Option<Container> {
        let (&[id], empty) = (workspace.functions.family(ty), workspace.default_value(ty)?) else { return None };
        let [a, b] = &workspace.program()[id].constructors[..] else { return None };
        let (tag, holder) = if a.fields.is_empty() { (1, b) } else { (0, a) };
        let name = |field: Type| if workspace.functions.is_inductive(field) { "part" } else { "y" };
        let fields: Vec<_> = holder.fields.iter().map(|&field| workspace.named_variable(name(field), field)).collect();
        let (children, element) = fields.iter().partition(|&&field| workspace.ty(field) == ty);
        let items = workspace.args(empty).is_empty().then(|| workspace.named_variable("items", ty))?;
        Some(Container { items, empty, tag, fields, children, element })
    }

    pub fn node(&self, workspace: &Workspace) -> Term {
        let Type::Data(id) = workspace.ty(self.items) else { unreachable!("a container is data") };
        workspace.apply(Op::Construct(id, self.tag), &self.fields)
    }

    fn singleton(&self, workspace: &Workspace) -> Term {
        workspace.replace_with(self.node(workspace), |part| self.children.contains(&part).then_some(self.empty))
    }
}

pub struct Aggregate {
    pub container: Container,
    /// The container that the call works through, and the call with the items in its place.
    pub source: Term,
    pub whole: Term,
    /// Its value for no element, and for one.
    pub start: Term,
    pub share: Term,
}

impl Aggregate {
    pub fn of(workspace: &Workspace, call: Term, source: Term) -> Outcome<Aggregate> {
        let container = Container::of(workspace, workspace.ty(source));
        let container = container.ok_or(Needs("a list, or a tree with one kind of node"))?;
        let whole = with_source(workspace, call, source, container.items)?;
        let on = |part| Unfolder::thorough(workspace).normalise(workspace.replace(whole, &[(container.items, part)]));
        let (start, share) = (on(container.empty)?, on(container.singleton(workspace))?);
        Ok(Aggregate { container, source, whole, start, share })
    }

    pub fn on(&self, workspace: &Workspace, items: Term) -> Term {
        workspace.replace(self.whole, &[(self.container.items, items)])
    }

    /// The operation by which it adds up the shares of the elements.
    pub fn monoid(&self, workspace: &Workspace) -> Result<Option<Monoid>> {
        // Where few samples have any share at all, every operation passes. That of the outermost call is the likeliest.
        let fed = source_of(workspace, self.whole, &|_| true)?.filter(|&fed| fed != self.container.items);
        let outermost = fed.map_or(Ok(None), |fed| optional(Aggregate::of(workspace, self.whole, fed)))?;
        let likeliest = outermost.map_or(Ok(None), |outermost| outermost.monoid(workspace))?;
        for monoid in likeliest.into_iter().chain(Monoid::on(workspace, workspace.ty(self.whole))) {
            let gain = |value| if monoid == Monoid::Sum { workspace.sub(value, self.start) } else { value };
            let gains = self.container.children.iter().map(|&child| gain(self.on(workspace, child)));
            let combined = gains.fold(self.share, |sum, gain| monoid.combine(workspace, sum, gain));
            if !matches!(monoid, Monoid::Join(..) | Monoid::Product)
                && workspace
                    .survives_tests(workspace.eq(self.on(workspace, self.container.node(workspace)), combined))?
            {
                return Ok(Some(monoid));
            }
        }
        Ok(None)
    }
}
