//! The untrusted search of specc: automation, derivations and bounds.
//!
//! Nothing here is believed. Whatever it finds comes with a certificate, which only the kernel can accept.
//!
//! The search is deterministic and recursive: call it on a thread with a stack of [`STACK_SIZE`].

#![forbid(unsafe_code)]

#[macro_use]
mod trace;

mod auto;
mod bounds;
mod certify;
mod claims;
mod contracts;
mod dead_ends;
mod derive;
pub mod exhaustive;
mod guided;
mod incremental;
mod logic;
mod meter;
mod optimize;
pub mod programs;
mod prover;
mod relation;
mod shortest;
mod simplex;
mod source;
mod strands;
mod testing;
mod written;

use std::cell::RefCell;
use std::ops::ControlFlow;

use specc_kernel::Certificate;
use specc_lang::{ItemKind, Module};

pub use bounds::Growth;
pub use certify::{Preamble, title};
pub use claims::has_empty_domain;
use guided::optimize_then;
pub use guided::{growth_as_written, optimize};
pub use incremental::optimize_stream;
pub use meter::FAULT;
use meter::Meter;
use prover::Prover;
pub use shortest::shorten;
pub use testing::Families;

pub const STACK_SIZE: usize = 256 << 20;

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

    /// Whether work that only adds to the [notes](Report::notes) is wanted.
    fn reads_notes(&self) -> bool {
        false
    }

    /// A monitor that reads notes is told at the end what [`growth_as_written`] gives.
    fn spec_grows(&mut self, _growth: Option<Growth>) {}
}

/// A program that computes the spec, and a bound on its steps.
#[derive(Clone, Debug)]
pub struct Pair {
    /// Holds one [`Claim::Speedup`](specc_kernel::Claim::Speedup).
    pub certificate: Certificate,
    /// The whole of `FAST.spec`.
    pub source: String,
    /// The end of `source`: the functions that the user did not write.
    pub derived: String,
    /// Such as `O(n log n)`.
    pub complexity: String,
    /// The body of the bound, over the spec's parameters.
    pub bound: String,
    /// How the program was found, a step a line.
    pub derivation: Vec<String>,
    /// What the proof shows by induction.
    pub lemmas: Vec<String>,
    /// Of two pairs from one lane, the better has the higher rank, whichever was found first.
    pub rank: u64,
}

/// How a search ended.
#[derive(Debug, Default)]
pub struct Report {
    /// Of the pairs that were found, the one whose bound grows slowest.
    pub best: Option<Pair>,
    /// Whether the search ran out of things to try, and was not stopped by its monitor.
    pub is_finished: bool,
    /// What was tried in vain, and what stood in the way.
    pub notes: Vec<String>,
}

/// What became of a lemma or a candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub name: String,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    /// With values for its parameters, in source syntax, on which the machine found it false.
    Refuted(String),
    /// With the reason. Any further lines show the case at which the proof stuck.
    Unknown(String),
}

/// Decides each lemma and candidate in the order of the source, and certifies those that it proves.
///
/// Each claim is a [stage](Monitor::stage), and the monitor's `Break` ends only the claim at hand.
pub fn prove(module: &Module, monitor: &mut dyn Monitor) -> (Vec<Verdict>, Option<Certificate>) {
    let monitor = RefCell::new(monitor);
    let tick = |ticks| monitor.borrow_mut().tick(ticks);
    let mut claims = claims::Claims::new(Prover::new(Meter::new(&tick)), module);
    let (mut verdicts, mut proved) = (Vec::new(), Vec::new());
    for item in
        module.items().into_iter().filter(|item| matches!(item.kind, ItemKind::Lemma | ItemKind::Candidate { .. }))
    {
        monitor.borrow_mut().stage(&item.name);
        let status = claims.decide(&item).map(|proof| proved.push(proof));
        verdicts.push(Verdict { name: item.name, status: status.err().unwrap_or(Status::Proved) });
    }
    (verdicts, (!proved.is_empty()).then(|| claims.workspace.certificate(&proved)))
}
