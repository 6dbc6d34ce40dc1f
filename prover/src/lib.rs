//! The untrusted search of specc: automation, derivations and bounds.
//!
//! Nothing here is believed. Whatever it finds comes with a certificate, which only the kernel can accept.
//!
//! The search is deterministic and recursive: call it on a thread with a stack of [`STACK_SIZE`].

#![forbid(unsafe_code)]

mod dead_ends;
mod deriving;
mod guided;
mod incremental;
mod misses;
mod search;
mod strands;

use std::cell::RefCell;

use specc_kernel::Certificate;
use specc_lang::{Item, ItemKind, Module};
use specc_logic::Meter;
use specc_solver::Prover;
use specc_verify::Claims;

use deriving::prove_by_deriving;
pub use guided::{growth_as_written, optimize, shorten};
pub use incremental::optimize_stream;
pub use specc_enumerate::{exhaustive, programs};
pub use specc_logic::{FAULT, Families, STACK_SIZE};
pub use specc_verify::{Growth, Monitor, Pair, Preamble, Shortfall, Stage, Status, has_empty_domain, title};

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

/// Decides each lemma and candidate in the order of the source, and certifies those that it proves.
///
/// Each claim is a [stage](Monitor::stage), and the monitor's `Break` ends only the claim at hand.
pub fn prove(module: &Module, monitor: &mut dyn Monitor) -> (Vec<Verdict>, Option<Certificate>) {
    let monitor = RefCell::new(monitor);
    let tick = |ticks| monitor.borrow_mut().tick(ticks);
    let mut claims = Claims::new(Prover::new(Meter::new(&tick)), module, prove_by_deriving);
    let (mut verdicts, mut proved) = (Vec::new(), Vec::new());
    let is_claim = |item: &Item| matches!(item.kind, ItemKind::Lemma | ItemKind::Candidate { .. });
    for item in module.items().into_iter().filter(is_claim) {
        monitor.borrow_mut().stage(&item.name);
        let status = claims.decide(&item).map(|proof| proved.push(proof));
        verdicts.push(Verdict { name: item.name, status: status.err().unwrap_or(Status::Proved) });
    }
    (verdicts, (!proved.is_empty()).then(|| claims.workspace.certificate(&proved)))
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/architecture.md")]
struct ArchitecturePage;
