//! Algorithm A for one spec: what the store holds, then what its two lanes find.

mod exhaustive;
mod searcher;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use specc_lang::ItemKind;
use specc_vm::bits::BitWriter;

use specc_prover::Shortfall;

use crate::schedule::{Listener, Search};
use crate::store::{Origin, Shelf, Stored};
use crate::stream::Incremental;
use crate::{Error, Function, Result, Speedup, Store};
use searcher::Searcher;

/// Which lanes of algorithm A run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lanes {
    #[default]
    All,
    /// The derivations.
    Guided,
    /// All proofs, in order of length.
    Exhaustive,
}

/// What a search is for, and how it goes about it.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub lanes: Lanes,
    /// Where proofs are kept between runs, if anywhere.
    pub store: Option<Store>,
    /// The input comes an element at a time, so the best program is an incremental one.
    pub is_for_stream: bool,
    /// The most threads to search on, or else one for each core. What is found does not depend on it.
    pub jobs: Option<NonZeroUsize>,
}

impl Plan {
    fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

/// How a search ended.
#[derive(Debug, Default)]
pub struct Optimization {
    /// Of the programs that were found and [gain](Function::compare) on the spec, the one whose bound grows slowest.
    pub best: Option<Arc<Speedup>>,
    /// It ran out of things to try, and not out of time.
    pub finished: bool,
    /// Its work. There is none where the store held the outcome.
    pub ticks: u64,
    /// If the exhaustive lane ran, the length of the proofs that it has got to.
    pub enumerated_bits: Option<u32>,
    /// What was tried in vain, and what stood in the way.
    pub notes: Vec<String>,
}

/// How far a search is.
#[derive(Clone, Copy, Debug)]
pub struct SearchProgress<'a> {
    pub stage: &'a str,
    pub latest: Option<&'a Speedup>,
}

impl Function {
    /// Algorithm A without an input. It goes on until the guided lane has nothing left to try, or until the deadline.
    pub fn optimize(
        &self,
        store: Option<&Store>,
        deadline: Option<Instant>,
        progress: &mut dyn FnMut(SearchProgress),
    ) -> Result<Optimization> {
        self.search(&Plan { store: store.cloned(), ..Plan::default() }, deadline, progress)
    }

    /// Like [`Function::optimize`]. The exhaustive lane, which has no end, stops at its next pair if it runs alone.
    pub fn search(
        &self,
        plan: &Plan,
        deadline: Option<Instant>,
        progress: &mut dyn FnMut(SearchProgress),
    ) -> Result<Optimization> {
        self.search_and_explain(plan, deadline, progress).map(|(outcome, _)| outcome)
    }

    /// The same, and if the guided lane ran and nothing was found, how far it got.
    pub fn search_and_explain(
        &self,
        plan: &Plan,
        deadline: Option<Instant>,
        progress: &mut dyn FnMut(SearchProgress),
    ) -> Result<(Optimization, Option<Shortfall>)> {
        self.needs_source()?;
        let shelf = plan.store.as_ref().map(|store| store.shelf(self));
        let is_offered = |it: &Speedup| on_search_stack(|| it.is_offered_for(self, plan)).unwrap_or(false);
        let usable = |stored: Stored| stored.recheck(self).filter(is_offered).map(Arc::new);
        let finished = shelf
            .as_ref()
            .filter(|_| plan.lanes != Lanes::Exhaustive)
            .and_then(|shelf| shelf.finished(&identity(self, plan)));
        if let Some(best) = finished.and_then(|mut pairs| usable(pairs.pop()?)) {
            shelf.iter().for_each(Shelf::note_file);
            return Ok((Optimization { best: Some(best), finished: true, ..Optimization::default() }, None));
        }

        let mut listener = Timed { deadline, progress, stage: String::new(), latest: None };
        let (shortfall, mut outcome) = on_search_stack(|| {
            let mut searcher = Searcher::new(self, plan, shelf.as_ref(), &mut listener);
            if plan.lanes == Lanes::Exhaustive {
                searcher.enumerate_to_next_pair()
            } else {
                searcher.derive()
            }
            (searcher.shortfall.take(), searcher.outcome())
        })?;
        if !outcome.finished || outcome.best.is_none() {
            // An earlier search may have got further.
            outcome.best = stored(shelf.as_ref(), plan).find_map(usable).or(outcome.best);
        }
        let shortfall = shortfall.filter(|_| outcome.best.is_none());
        Ok((outcome, shortfall))
    }

    pub(crate) fn needs_source(&self) -> Result<()> {
        let message = format!("the source that came with `{}` does not compile to its code", self.name);
        if self.has_source {
            Ok(())
        } else {
            Err(Error::with_help(message, "build it again with this specc, or use the source"))
        }
    }
}

impl Speedup {
    /// Whether it can be the outcome of a search.
    fn is_offered_for(&self, spec: &Function, plan: &Plan) -> bool {
        self.has_source() && (plan.is_for_stream && Incremental::of(self).is_some() || self.gains_on(spec))
    }
}

/// Algorithm A as M runs it.
pub(crate) fn job(spec: Function, plan: Plan) -> Search {
    Box::new(move |listener| {
        let shelf = plan.store.as_ref().map(|store| store.shelf(&spec));
        let mut searcher = Searcher::new(&spec, &plan, shelf.as_ref(), listener);
        let mut is_intact = true;
        for stored in stored(shelf.as_ref(), &plan) {
            match stored.recheck(&spec) {
                Some(speedup) => searcher.admit(Arc::new(speedup)),
                None => is_intact = false,
            }
        }
        let is_finished =
            || shelf.as_ref().is_some_and(|shelf| is_intact && shelf.finished(&identity(&spec, &plan)).is_some());
        if spec.has_source {
            if plan.lanes != Lanes::Exhaustive && !is_finished() {
                searcher.derive();
            }
            searcher.enumerate_for_ever();
        }
    })
}

/// The stored pairs that such a search could have found, the best first.
fn stored(shelf: Option<&Shelf>, plan: &Plan) -> impl Iterator<Item = Stored> {
    shelf.map_or(Vec::new(), Shelf::pairs).into_iter().filter(|stored| match stored.origin() {
        Origin::Exhaustive => plan.lanes != Lanes::Guided,
        Origin::Guided => plan.lanes != Lanes::Exhaustive,
        Origin::Incremental => plan.lanes != Lanes::Exhaustive && plan.is_for_stream,
    })
}

pub(crate) fn on_search_stack<T>(work: impl FnOnce() -> T) -> Result<T> {
    let stack = corosensei::stack::DefaultStack::new(specc_prover::STACK_SIZE).map_err(|_| crate::Limit::Memory)?;
    Ok(corosensei::on_stack(stack, work))
}

/// All that the guided lane depends on besides the spec: the build of specc, the lemmas and candidates of the file, and
/// whether it is for a stream.
fn identity(spec: &Function, plan: &Plan) -> Vec<u8> {
    let mut names = Vec::new();
    for item in spec.module.items() {
        match item.kind {
            ItemKind::Lemma => names.push(item.name),
            ItemKind::Candidate { spec, within } => names.extend([item.name, spec].into_iter().chain(within)),
            ItemKind::Function | ItemKind::Spec => {}
        }
    }
    let mut identity = BitWriter::new();
    identity.text(&build());
    if let Ok(claims) = spec.module.compile(&names.iter().map(String::as_str).collect::<Vec<_>>()) {
        claims.program.encode(&mut identity);
    }
    identity.bit(plan.is_for_stream);
    identity.into_bytes()
}

fn build() -> String {
    let file = std::env::current_exe().and_then(std::fs::metadata).and_then(|it| Ok((it.len(), it.modified()?)));
    format!("{} {:?}", env!("CARGO_PKG_VERSION"), file.ok())
}

struct Timed<'a> {
    deadline: Option<Instant>,
    progress: &'a mut dyn FnMut(SearchProgress),
    stage: String,
    latest: Option<Arc<Speedup>>,
}

impl Listener for Timed<'_> {
    fn tick(&mut self, _: u64) -> ControlFlow<()> {
        (self.progress)(SearchProgress { stage: &self.stage, latest: self.latest.as_deref() });
        if self.deadline.is_some_and(|it| Instant::now() >= it) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn admit(&mut self, speedup: Arc<Speedup>) {
        self.latest = Some(speedup);
    }

    fn stage(&mut self, stage: &str) {
        stage.clone_into(&mut self.stage);
    }

    fn reads_notes(&self) -> bool {
        true
    }
}
