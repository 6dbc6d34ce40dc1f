//! Algorithm A for one spec: what the store holds, then what the prover finds.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use specc_lang::ItemKind;
use specc_prover::{Monitor, Pair};
use specc_vm::bits::BitWriter;

use crate::schedule::{Listener, Search};
use crate::store::{Shelf, Stored};
use crate::{Description, Error, Function, Result, Speedup, Store};

/// How a search ended.
#[derive(Debug, Default)]
pub struct Optimization {
    /// Of the programs that were found, the one whose bound grows slowest.
    pub best: Option<Arc<Speedup>>,
    /// It ran out of things to try, and not out of time.
    pub finished: bool,
    /// Its work. There is none where the store held the outcome.
    pub ticks: u64,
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
    /// Algorithm A without an input. It goes on until it has nothing left to try, or until the deadline.
    pub fn optimize(
        &self,
        store: Option<&Store>,
        deadline: Option<Instant>,
        progress: &mut dyn FnMut(SearchProgress),
    ) -> Result<Optimization> {
        if !self.has_source {
            let message = format!("the source that came with `{}` does not compile to its code", self.name);
            return Err(Error::with_help(message, "build it again with this specc, or optimize the source"));
        }
        let shelf = store.map(|store| store.shelf(self));
        // A stored description quotes the source, so it serves only while that is unchanged.
        let usable = |stored: Stored| stored.is_current(self).then(|| stored.recheck(self))?.map(Arc::new);
        let finished = shelf.as_ref().and_then(|shelf| shelf.finished(&identity(self)));
        if let Some(best) = finished.and_then(|mut pairs| usable(pairs.pop()?)) {
            return Ok(Optimization { best: Some(best), finished: true, ..Optimization::default() });
        }

        let mut listener = Timed { deadline, progress, stage: String::new(), latest: None };
        let mut outcome = on_search_stack(|| Searcher::new(self, shelf.as_ref(), &mut listener).run())?;
        if !outcome.finished {
            // An earlier search may have got further.
            outcome.best = shelf.iter().flat_map(Shelf::pairs).find_map(usable).or(outcome.best);
        }
        Ok(outcome)
    }
}

/// Algorithm A as M runs it.
pub(crate) fn job(spec: Function, store: Option<Store>) -> Search {
    Box::new(move |listener| {
        let shelf = store.as_ref().map(|store| store.shelf(&spec));
        let finished = shelf.as_ref().and_then(|shelf| shelf.finished(&identity(&spec)));
        let mut is_complete = finished.is_some();
        let mut searcher = Searcher::new(&spec, shelf.as_ref(), listener);
        for stored in shelf.iter().flat_map(Shelf::pairs) {
            match stored.recheck(&spec) {
                Some(speedup) => searcher.admit(Arc::new(speedup)),
                None => is_complete = false,
            }
        }
        if !is_complete && spec.has_source {
            searcher.run();
        }
    })
}

pub(crate) fn on_search_stack<T>(work: impl FnOnce() -> T) -> Result<T> {
    let stack = corosensei::stack::DefaultStack::new(specc_prover::STACK_SIZE).map_err(|_| crate::Limit::Memory)?;
    Ok(corosensei::on_stack(stack, work))
}

/// All that a search depends on besides the spec: the build of specc, and the lemmas and candidates of the file.
fn identity(spec: &Function) -> Vec<u8> {
    let mut names = Vec::new();
    for item in spec.module.items() {
        match item.kind {
            ItemKind::Lemma => names.push(item.name),
            ItemKind::Candidate { spec, within } => names.extend([item.name, spec].into_iter().chain(within)),
            ItemKind::Function | ItemKind::Spec => {}
        }
    }
    let mut identity = BitWriter::new();
    let build = std::env::current_exe().and_then(std::fs::metadata).and_then(|it| Ok((it.len(), it.modified()?)));
    identity.text(&format!("{} {:?}", env!("CARGO_PKG_VERSION"), build.ok()));
    if let Ok(claims) = spec.module.compile(&names.iter().map(String::as_str).collect::<Vec<_>>()) {
        claims.program.encode(&mut identity);
    }
    identity.into_bytes()
}

/// Stands between the prover and a listener: checks each pair, keeps it and passes it on.
struct Searcher<'a> {
    spec: &'a Function,
    shelf: Option<&'a Shelf<'a>>,
    listener: &'a mut dyn Listener,
    /// The certificates that the listener has been given.
    admitted: Vec<Arc<Speedup>>,
    /// What this search has found, in order.
    found: Vec<Arc<Speedup>>,
    outcome: Optimization,
}

impl<'a> Searcher<'a> {
    fn new(spec: &'a Function, shelf: Option<&'a Shelf<'a>>, listener: &'a mut dyn Listener) -> Searcher<'a> {
        Searcher { spec, shelf, listener, admitted: Vec::new(), found: Vec::new(), outcome: Optimization::default() }
    }

    fn admit(&mut self, speedup: Arc<Speedup>) {
        if !self.admitted.iter().any(|earlier| earlier.certificate() == speedup.certificate()) {
            self.admitted.push(speedup.clone());
            self.listener.admit(speedup);
        }
    }

    fn run(mut self) -> Optimization {
        let report = specc_prover::optimize(&self.spec.module, &self.spec.name, &mut self);
        let best = report.best.map(|best| best.certificate.to_bytes());
        self.found.sort_by_key(|speedup| best.as_deref() == Some(speedup.certificate()));
        if let Some(shelf) = self.shelf.filter(|_| report.is_finished) {
            self.note_failure(shelf.keep_finished(&identity(self.spec), self.found.iter().map(Arc::as_ref)));
        }
        let notes = [report.notes, self.outcome.notes].concat();
        Optimization { best: self.found.pop(), finished: report.is_finished, notes, ..self.outcome }
    }

    /// A store that cannot be written to costs time on the next run, and nothing now.
    fn note_failure(&mut self, kept: std::io::Result<()>) {
        let note = kept.err().map(|reason| format!("cannot write to the store: {reason}"));
        self.outcome.notes.extend(note.filter(|note| !self.outcome.notes.contains(note)));
    }
}

impl Monitor for Searcher<'_> {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.outcome.ticks += ticks;
        self.listener.tick(ticks)
    }

    fn found(&mut self, pair: Pair) {
        let Pair { certificate, source, derived, complexity, bound, derivation } = pair;
        let description = Description { complexity, bound, derivation, source, derived };
        let speedup = match Speedup::check(self.spec, certificate.to_bytes(), description) {
            Ok(speedup) => Arc::new(speedup),
            Err(reason) => return self.outcome.notes.push(format!("a proof was found, but rejected: {reason}")),
        };
        // It is stored first, since the process may end as soon as it has been used.
        if let Some(shelf) = self.shelf {
            self.note_failure(shelf.keep(&speedup, self.found.len()));
        }
        self.found.push(speedup.clone());
        self.admit(speedup);
    }

    fn stage(&mut self, stage: &str) {
        self.listener.stage(stage);
    }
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
}
