//! Stands between the prover and a listener: shares out the ticks, checks each pair, keeps it and passes it on.

use std::ops::ControlFlow;
use std::sync::Arc;

use specc_prover::{Growth, Monitor, Pair, Shortfall, Stage};

use super::exhaustive::{Event, Lane};
use super::{Lanes, Optimization, Plan, identity};
use crate::schedule::Listener;
use crate::store::{Origin, Shelf};
use crate::stream::Incremental;
use crate::{Function, Speedup};

/// While the guided lane runs, the exhaustive one gets a tick for this many of its ticks.
const GUIDED_SHARE: u64 = 15;

/// The ticks of the exhaustive lane between two rests, and between two notes of its position.
const BURST: u64 = 5_000_000;
const BETWEEN_BOOKMARKS: u64 = 50_000_000;

pub struct Searcher<'a> {
    spec: &'a Function,
    plan: &'a Plan,
    shelf: Option<&'a Shelf<'a>>,
    listener: &'a mut dyn Listener,
    /// The certificates that the listener has been given.
    admitted: Vec<Arc<Speedup>>,
    /// What the guided lane has found, with the rank of each.
    derived: Vec<(u64, Arc<Speedup>)>,
    /// The latest and so the fastest that the other has found, among those with source.
    enumerated: Option<Arc<Speedup>>,
    lane: Option<Lane>,
    lane_ticks: u64,
    identity: Vec<u8>,
    is_stopped: bool,
    outcome: Optimization,
    pub shortfall: Option<Shortfall>,
}

impl<'a> Searcher<'a> {
    pub fn new(
        spec: &'a Function,
        plan: &'a Plan,
        shelf: Option<&'a Shelf<'a>>,
        listener: &'a mut dyn Listener,
    ) -> Searcher<'a> {
        Searcher {
            spec,
            plan,
            shelf,
            listener,
            admitted: Vec::new(),
            derived: Vec::new(),
            enumerated: None,
            lane: None,
            lane_ticks: 0,
            identity: Vec::new(),
            is_stopped: false,
            shortfall: None,
            outcome: Optimization::default(),
        }
    }

    pub fn admit(&mut self, speedup: Arc<Speedup>) {
        if !self.admitted.iter().any(|earlier| earlier.certificate() == speedup.certificate()) {
            self.admitted.push(speedup.clone());
            self.shelf.inspect(|shelf| shelf.note_file());
            self.listener.admit(speedup);
        }
    }

    /// Runs the guided lane to its end, with the other beside it.
    pub fn derive(&mut self) {
        self.identity = identity(self.spec, self.plan);
        let search = if self.plan.is_for_stream { specc_prover::optimize_stream } else { specc_prover::optimize };
        let report = search(&self.spec.module, &self.spec.name, self);
        let best = report.best.map(|best| best.certificate.to_bytes());
        self.derived.sort_by_key(|(rank, speedup)| (best.as_deref() == Some(speedup.certificate()), *rank));
        // A strand can end before it hears of a stop, with a pair that nobody took.
        self.outcome.finished = report.is_finished && !self.is_stopped;
        if let Some(shelf) = self.shelf.filter(|_| self.outcome.finished) {
            self.note_failure(shelf.keep_finished(&self.identity, self.derived.iter().map(|(_, speedup)| &**speedup)));
        }
        self.outcome.notes.splice(..0, report.notes);
        self.keep_position();
    }

    pub fn enumerate_to_next_pair(&mut self) {
        self.listener.stage("going through all proofs");
        while self.enumerated.is_none() && self.enumerate().is_continue() {}
        self.outcome.finished = self.enumerated.is_some();
        self.keep_position();
    }

    /// What is left of algorithm A once the guided lane has ended.
    pub fn enumerate_for_ever(&mut self) {
        self.listener.lower_hopes();
        while self.plan.lanes != Lanes::Guided && !self.is_stopped {
            if self.plan.lanes == Lanes::All {
                self.listener.rest();
            }
            if self.enumerate_until(self.lane_ticks + BURST).is_break() {
                break;
            }
        }
        self.keep_position();
    }

    pub fn outcome(mut self) -> Optimization {
        let enumerated_bits = self.lane.as_ref().map(|lane| lane.position().bits);
        Optimization {
            best: self.derived.pop().map(|(_, best)| best).or(self.enumerated),
            enumerated_bits,
            ..self.outcome
        }
    }

    fn enumerate_until(&mut self, ticks: u64) -> ControlFlow<()> {
        while self.lane_ticks < ticks {
            self.enumerate()?;
        }
        ControlFlow::Continue(())
    }

    /// Lets the exhaustive lane go on for a moment. It breaks if that lane cannot, or the listener wants no more.
    fn enumerate(&mut self) -> ControlFlow<()> {
        let lane = self.lane.get_or_insert_with(|| Lane::new(self.spec, self.plan.store.clone(), self.plan.threads()));
        match lane.advance() {
            Some(Event::Ticks(ticks)) => {
                self.lane_ticks += ticks;
                if self.lane_ticks % BETWEEN_BOOKMARKS < ticks {
                    self.keep_position();
                }
                return self.count(ticks);
            }
            Some(Event::Found(pair)) => {
                let speedup = self.accept(*pair, |_| Origin::Exhaustive);
                self.enumerated =
                    speedup.filter(|it| it.is_offered_for(self.spec, self.plan)).or(self.enumerated.take());
            }
            Some(Event::Refused(reason)) => self.outcome.notes.push(format!("the exhaustive lane gave up: {reason}")),
            None => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    fn count(&mut self, ticks: u64) -> ControlFlow<()> {
        self.outcome.ticks += ticks;
        self.is_stopped |= self.listener.tick(ticks).is_break();
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn accept(&mut self, pair: Pair, origin: fn(&Speedup) -> Origin) -> Option<Arc<Speedup>> {
        let rank = pair.rank;
        let speedup = match Speedup::from_search(self.spec, pair) {
            Ok(speedup) => Arc::new(speedup),
            Err(reason) => {
                self.outcome.notes.push(format!("a proof was found, but rejected: {reason}"));
                return None;
            }
        };
        let origin = origin(&speedup);
        // An incremental program gains by the line, and the exhaustive lane owes M every pair.
        if origin == Origin::Guided && !speedup.gains_on(self.spec) {
            let (steps, obstacle) =
                (&speedup.description.derivation, "it is proved equal, but no faster than the spec");
            self.outcome.notes.push(format!("{}: {obstacle}", steps.join("; ")));
            self.shortfall = Some(Shortfall::of_program(Stage::Proposal, steps, obstacle));
            return None;
        }
        // It is stored first, since the process may end as soon as it has been used.
        if let Some(shelf) = self.shelf {
            self.note_failure(shelf.keep(&speedup, origin, rank));
        }
        self.admit(speedup.clone());
        Some(speedup)
    }

    fn keep_position(&mut self) {
        if let Some(kept) = self.lane.as_mut().zip(self.shelf).map(|(lane, shelf)| lane.keep_position(shelf)) {
            self.note_failure(kept);
        }
    }

    /// A store that cannot be written to costs time on the next run, and nothing now.
    fn note_failure(&mut self, kept: std::io::Result<()>) {
        let note = kept.err().map(|reason| format!("cannot write to the store: {reason}"));
        self.outcome.notes.extend(note.filter(|note| !self.outcome.notes.contains(note)));
    }
}

impl Monitor for Searcher<'_> {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.count(ticks)?;
        // It starts once it has earned about what starting costs.
        let earned = (self.outcome.ticks - self.lane_ticks) / GUIDED_SHARE;
        if self.plan.lanes == Lanes::All && earned > BURST / 2 {
            let _ = self.enumerate_until(earned);
        }
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn found(&mut self, pair: Pair) {
        let origin = match self.plan.is_for_stream {
            true => |it: &Speedup| Incremental::of(it).map_or(Origin::Guided, |_| Origin::Incremental),
            false => |_: &Speedup| Origin::Guided,
        };
        let (rank, speedup) = (pair.rank, self.accept(pair, origin));
        self.derived.extend(speedup.map(|speedup| (rank, speedup)));
    }

    fn stage(&mut self, stage: &str) {
        self.listener.stage(stage);
    }

    fn jobs(&self) -> usize {
        self.plan.threads()
    }

    fn reads_notes(&self) -> bool {
        self.listener.reads_notes()
    }

    fn spec_grows(&mut self, growth: Option<Growth>) {
        self.derived.iter().for_each(|(_, speedup)| drop(speedup.spec_growth.set(growth.clone())));
    }

    fn fell_short(&mut self, shortfall: Shortfall) {
        // A program that was only too slow came nearer than any that was never proposed.
        if self.shortfall.is_none() || shortfall.stage > Stage::Proposal {
            self.shortfall = Some(shortfall);
        }
    }

    fn dead_end(&mut self, attempt: &[u8]) {
        if let Some(shelf) = self.shelf {
            self.note_failure(shelf.keep_dead_end(&self.identity, attempt));
        }
    }

    fn is_dead_end(&mut self, attempt: &[u8]) -> bool {
        self.shelf.is_some_and(|shelf| shelf.is_dead_end(&self.identity, attempt))
    }
}
