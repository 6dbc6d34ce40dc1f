//! One dimension of a table.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::model::blank;
use crate::logic::Binding;
use crate::meter::Result;
use crate::source::Workspace;

/// The places that a coordinate runs through, in the order in which they are filled.
#[derive(Clone)]
pub struct Axis {
    pub coordinate: Term,
    /// The place that is filled last.
    pub last: Term,
    pub kind: Kind,
    /// What holds at every place, beyond its being in range.
    pub invariants: Vec<Term>,
}

#[derive(Clone)]
pub enum Kind {
    /// From `first` in steps of `step`, which is 1 or -1.
    Integers { first: Term, step: Int },
    /// From the empty list to `last`.
    Suffixes { lists: Lists, companions: Vec<Companion> },
}

/// A coordinate that moves along with a list, and so needs no axis of its own.
#[derive(Clone)]
pub struct Companion {
    pub coordinate: Term,
    pub last: Term,
    pub pace: Pace,
}

#[derive(Clone)]
pub enum Pace {
    /// It loses an element when the list does.
    List(Lists),
    /// It gains this much.
    Integer(Int),
}

/// The prelude's functions on one type of list.
#[derive(Clone, Copy)]
pub struct Lists {
    len: FuncId,
    drop: FuncId,
}

impl Lists {
    pub fn of(workspace: &mut Workspace, list: Term) -> Result<Lists> {
        let text = "prelude::len(prelude::drop(a, b))";
        let call = workspace.expression(text, &[list, workspace.fresh(Type::Int)], Type::Int)?;
        workspace.admit_all_in(call)?;
        let [len, drop] = [call, workspace.args(call)[0]].map(|call| workspace.callee(call).expect("it is a call"));
        Ok(Lists { len, drop })
    }

    /// The same, for a list that the recursion walks along.
    pub fn walked(workspace: &mut Workspace, list: Term) -> Result<Lists> {
        let lists = Lists::of(workspace, list)?;
        let (count, empty) = (workspace.fresh(Type::Int), blank(workspace, workspace.ty(list))?);
        let rest = lists.drop(workspace, list, count);
        workspace.learn_law(&[workspace.le(lists.len(workspace, list), count)], rest, empty)?;
        workspace.learn_law(&[workspace.le(count, workspace.int(0))], rest, list)?;
        Ok(lists)
    }

    pub fn len(self, workspace: &Workspace, list: Term) -> Term {
        workspace.call(self.len, &[list])
    }

    pub fn drop(self, workspace: &Workspace, list: Term, count: Term) -> Term {
        if count == workspace.int(0) { list } else { workspace.call(self.drop, &[list, count]) }
    }

    pub fn is_drop(self, workspace: &Workspace, term: Term) -> bool {
        workspace.callee(term) == Some(self.drop)
    }

    /// How many elements are dropped from a list to leave a suffix that is computed from it.
    pub fn distance(self, workspace: &Workspace, list: Term, suffix: Term) -> Result<Option<Term>> {
        if suffix == list {
            return Ok(Some(workspace.int(0)));
        }
        let Some(longer) = longer_list(workspace, suffix) else { return Ok(None) };
        let further = match workspace.op(suffix) {
            Op::Field(..) => workspace.int(1),
            _ if self.is_drop(workspace, suffix) => {
                workspace.min(workspace.max(workspace.args(suffix)[1], workspace.int(0)), self.len(workspace, longer))
            }
            _ => workspace.sub(self.len(workspace, longer), self.len(workspace, suffix)),
        };
        self.distance(workspace, list, longer)?.map(|near| workspace.tidy(workspace.add(near, further))).transpose()
    }
}

/// The list that a tail or a call is taken from.
pub fn longer_list(workspace: &Workspace, suffix: Term) -> Option<Term> {
    matches!(workspace.op(suffix), Op::Field(..) | Op::Value(_)).then_some(())?;
    workspace.args(suffix).iter().copied().filter(|&arg| workspace.ty(arg) == workspace.ty(suffix)).exactly_one().ok()
}

impl Axis {
    pub fn companions(&self) -> &[Companion] {
        if let Kind::Suffixes { companions, .. } = &self.kind { companions } else { &[] }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integers { .. })
    }

    pub fn variables(&self) -> Vec<Term> {
        self.at_last().into_iter().map(|(variable, _)| variable).collect()
    }

    pub fn at_last(&self) -> Binding {
        let companions = self.companions().iter().map(|companion| (companion.coordinate, companion.last));
        [(self.coordinate, self.last)].into_iter().chain(companions).collect()
    }

    /// How many places come before this one.
    pub fn index(&self, workspace: &Workspace, place: Term) -> Result<Term> {
        match &self.kind {
            Kind::Integers { first, step } => {
                workspace.tidy(workspace.mul(workspace.int(step.clone()), workspace.sub(place, *first)))
            }
            Kind::Suffixes { lists, .. } => Ok(lists.len(workspace, place)),
        }
    }

    /// How many places `to` comes before `from`.
    pub fn distance(&self, workspace: &Workspace, from: Term, to: Term) -> Result<Option<Term>> {
        match &self.kind {
            Kind::Integers { step, .. } => {
                workspace.tidy(workspace.mul(workspace.int(step.clone()), workspace.sub(from, to))).map(Some)
            }
            Kind::Suffixes { lists, .. } => lists.distance(workspace, from, to),
        }
    }

    /// The place that is some distance before the present one.
    pub fn back(&self, workspace: &Workspace, distance: Term) -> Result<Binding> {
        let moved = |from, pace: &Int| {
            workspace.tidy(workspace.add(from, workspace.mul(workspace.int(pace.clone()), distance)))
        };
        let lead = match &self.kind {
            Kind::Integers { step, .. } => moved(self.coordinate, &-step)?,
            Kind::Suffixes { lists, .. } => lists.drop(workspace, self.coordinate, distance),
        };
        let mut place = vec![(self.coordinate, lead)];
        for Companion { coordinate, pace, .. } in self.companions() {
            place.push(match pace {
                Pace::List(lists) => (*coordinate, lists.drop(workspace, *coordinate, distance)),
                Pace::Integer(pace) => (*coordinate, moved(*coordinate, pace)?),
            });
        }
        Ok(place)
    }

    /// The same for a distance of one, as a loop computes it where [`is_start`](Self::is_start) fails.
    pub fn previous(&self, workspace: &Workspace) -> Result<Binding> {
        let spelt = |(variable, place): (Term, Term)| match workspace.is_list(workspace.ty(variable)) {
            true if variable == self.coordinate => (variable, workspace.field(1, 1, variable)),
            true => (variable, workspace.ite(workspace.is_none(variable), variable, workspace.field(1, 1, variable))),
            false => (variable, place),
        };
        Ok(self.back(workspace, workspace.int(1))?.into_iter().map(spelt).collect())
    }

    /// The test that ends a loop along the axis: it is before the first integer, or at the empty list.
    pub fn is_start(&self, workspace: &Workspace) -> Term {
        match &self.kind {
            Kind::Integers { .. } => workspace.not(self.range(workspace, self.coordinate)[0]),
            Kind::Suffixes { .. } => workspace.is_none(self.coordinate),
        }
    }

    /// That an integer is not before the first place, and not after the last. A suffix is always in range.
    pub fn range(&self, workspace: &Workspace, place: Term) -> Vec<Term> {
        let Kind::Integers { first, step } = &self.kind else { return Vec::new() };
        let in_order = |a, b| if *step == Int::ONE { workspace.le(a, b) } else { workspace.le(b, a) };
        vec![in_order(*first, place), in_order(place, self.last)]
    }

    /// What holds at every place.
    pub fn facts(&self, workspace: &Workspace) -> Vec<Term> {
        [self.range(workspace, self.coordinate), self.invariants.clone()].concat()
    }

    /// How often a loop along the axis calls itself, from a place on.
    pub fn turns(&self, workspace: &Workspace, place: Term) -> Result<Term> {
        let index = self.index(workspace, place)?;
        match self.is_integer() {
            true => Ok(workspace.max(workspace.tidy(workspace.add(index, workspace.int(1)))?, workspace.int(0))),
            false => Ok(index),
        }
    }
}
