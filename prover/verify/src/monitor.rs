//! What a search tells whoever runs it.

use std::ops::ControlFlow;

use itertools::Itertools;

use crate::{Growth, Pair};

/// Watches a search, and decides how long it goes on.
pub trait Monitor {
    /// The search has done this much more work. A tick takes about as long as an interpreted step. `Break` ends it.
    fn tick(&mut self, ticks: u64) -> ControlFlow<()>;

    /// A program and a bound have been proved.
    fn found(&mut self, _pair: Pair) {}

    /// What the search is working on, in a few words.
    fn stage(&mut self, _stage: &str) {}

    /// A long attempt, known by these bytes, has come to nothing.
    fn dead_end(&mut self, _attempt: &[u8]) {}

    /// Whether an earlier search has said so of this attempt, which is then left out.
    fn is_dead_end(&mut self, _attempt: &[u8]) -> bool {
        false
    }

    /// How many threads the search may keep busy. That changes neither what it finds nor its ticks.
    fn jobs(&self) -> usize {
        1
    }

    /// Whether work that only adds to the notes of the report is wanted.
    fn reads_notes(&self) -> bool {
        false
    }

    /// A monitor that reads notes is told at the end what `growth_as_written` gives.
    fn spec_grows(&mut self, _growth: Option<Growth>) {}

    /// At the end, how far the search got, if its candidates or its transformations gave no pair.
    fn fell_short(&mut self, _shortfall: Shortfall) {}
}

pub struct Listener<'a> {
    pub found: &'a dyn Fn(Pair),
    pub stage: &'a dyn Fn(&str),
    pub is_dead_end: &'a dyn Fn(&[u8]) -> bool,
    pub dead_end: &'a dyn Fn(&[u8]),
}

/// How far a search has to get, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The spec is proved to halt.
    Halting,
    /// A program is proposed, and passes its tests.
    Proposal,
    /// It is proved to compute the spec.
    Proof,
    /// A bound on its steps is proved.
    Bound,
}

/// The failed attempt of a search that got furthest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortfall {
    /// The stage that it did not get through.
    pub stage: Stage,
    /// The transformation, if it was one.
    pub nearest: Option<String>,
    pub obstacle: String,
    /// What the user can try.
    pub advice: String,
}

impl Shortfall {
    /// The advice that is left when there is no better.
    pub const LAST_RESORT: &str = "if you know a faster way, write it as a `candidate`";

    /// For a program that was derived by these steps, each of which begins with the name of its method.
    pub fn of_program(stage: Stage, derivation: &[String], obstacle: &str) -> Shortfall {
        let methods = derivation.iter().filter_map(|step| step.split(':').next()).unique().join(" and ");
        Shortfall { stage, nearest: Some(methods), obstacle: obstacle.to_owned(), advice: Self::LAST_RESORT.to_owned() }
    }
}
