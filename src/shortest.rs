//! The shortest program that is proved to compute a spec: an upper bound on K''.

use std::ops::ControlFlow;
use std::time::Instant;

use specc_prover::{Monitor, Pair};

use crate::search::on_search_stack;
use crate::{Function, Limits, Result, SearchProgress, Speedup};

struct Shortener<'a> {
    spec: &'a Function,
    limits: Limits,
    progress: &'a mut dyn FnMut(SearchProgress),
    stage: String,
    shortest: Option<Speedup>,
}

impl Function {
    /// Searches until the deadline, since there is no knowing that a program is the shortest. Gives nothing unless one
    /// is shorter than the function itself. The latest in `progress` is the shortest so far.
    pub fn shortest(&self, deadline: Instant, progress: &mut dyn FnMut(SearchProgress)) -> Result<Option<Speedup>> {
        self.shortest_within(Limits { deadline: Some(deadline), ..Limits::default() }, progress)
    }

    /// Like [`Function::shortest`], until the deadline or the interrupt of the limits.
    pub fn shortest_within(&self, limits: Limits, progress: &mut dyn FnMut(SearchProgress)) -> Result<Option<Speedup>> {
        self.needs_source()?;
        let mut shortener = Shortener { spec: self, limits, progress, stage: String::new(), shortest: None };
        on_search_stack(|| specc_prover::shorten(&self.module, &self.name, &mut shortener))?;
        Ok(shortener.shortest)
    }
}

impl Shortener<'_> {
    fn report(&mut self) {
        (self.progress)(SearchProgress { stage: &self.stage, latest: self.shortest.as_ref() });
    }
}

impl Monitor for Shortener<'_> {
    fn tick(&mut self, _: u64) -> ControlFlow<()> {
        self.report();
        if self.limits.is_late() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn found(&mut self, pair: Pair) {
        let bits = self.shortest.as_ref().map_or_else(|| self.spec.bits(), |it| it.lengths().program);
        if let Some(shorter) = Speedup::from_search(self.spec, pair).ok().filter(|it| it.lengths().program < bits) {
            self.shortest = Some(shorter);
            self.report();
        }
    }

    fn stage(&mut self, stage: &str) {
        stage.clone_into(&mut self.stage);
    }
}
