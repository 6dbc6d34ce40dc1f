//! One dimension of a table.

use specc_kernel::Term;
use specc_logic::{Binding, Result};
use specc_loops::{Lists, Subcall};
use specc_program::Workspace;
use specc_vm::Int;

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
            Kind::Integers { first, step } => scaled_gap(workspace, step, place, *first),
            Kind::Suffixes { lists, .. } => Ok(lists.len(workspace, place)),
        }
    }

    /// The index of the present place.
    pub fn position(&self, workspace: &Workspace) -> Result<Term> {
        self.index(workspace, self.coordinate)
    }

    /// The place that a call is made from. The host looks from the end of the finished table.
    pub fn origin(&self, site: &Subcall) -> Term {
        if site.is_entry { self.last } else { self.coordinate }
    }

    /// How many places a call looks back.
    pub fn distance(&self, workspace: &Workspace, site: &Subcall) -> Result<Option<Term>> {
        let (from, to) = (self.origin(site), site.asks(self.coordinate));
        match &self.kind {
            Kind::Integers { step, .. } => scaled_gap(workspace, step, from, to).map(Some),
            Kind::Suffixes { lists, .. } => lists.distance(workspace, from, to),
        }
    }

    /// The place that is some distance before the present one.
    pub fn back(&self, workspace: &Workspace, distance: Term) -> Result<Binding> {
        let moved = |from, pace: Int| workspace.tidy(workspace.add(from, workspace.mul(workspace.int(pace), distance)));
        let lead = match &self.kind {
            Kind::Integers { step, .. } => moved(self.coordinate, -step)?,
            Kind::Suffixes { lists, .. } => lists.drop(workspace, self.coordinate, distance),
        };
        let mut place = vec![(self.coordinate, lead)];
        for Companion { coordinate, pace, .. } in self.companions() {
            place.push(match pace {
                Pace::List(lists) => (*coordinate, lists.drop(workspace, *coordinate, distance)),
                Pace::Integer(pace) => (*coordinate, moved(*coordinate, pace.clone())?),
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

    /// How often a loop along the axis calls itself, from a place on.
    pub fn turns(&self, workspace: &Workspace, place: Term) -> Result<Term> {
        let index = self.index(workspace, place)?;
        match self.is_integer() {
            true => Ok(workspace.max(workspace.tidy(workspace.add(index, workspace.int(1)))?, workspace.int(0))),
            false => Ok(index),
        }
    }
}

fn scaled_gap(workspace: &Workspace, step: &Int, from: Term, to: Term) -> Result<Term> {
    workspace.tidy(workspace.mul(workspace.int(step.clone()), workspace.sub(from, to)))
}
