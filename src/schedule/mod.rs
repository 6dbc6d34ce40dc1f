//! M: algorithm A finds pairs of a program and a bound, B evaluates the bounds on the input, and C runs the program
//! whose bound is lowest. The two schedules differ in how the three share the machine.

mod auto;
mod background;
mod list;
mod paper;
mod stream;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use specc_jit::{Engine, Executable, Image, Run};
use specc_vm::{Int, Value};

use crate::{Limit, Limits, Speedup};
pub(crate) use stream::{Follower, Growing};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Schedule {
    /// A has a thread of its own, and C never restarts.
    #[default]
    Auto,
    /// One thread, shares of 1:1:8 and restarts. Its figures are the same on every run.
    Paper,
}

/// The end of a run of M.
#[derive(Debug)]
pub struct Outcome {
    pub result: Result<Value, Limit>,
    pub steps: Steps,
    /// The program that answered, or was running at the limit, unless that was the spec itself.
    pub winner: Option<Winner>,
}

/// The steps of each algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Steps {
    pub a: u64,
    pub b: u64,
    pub c: u64,
}

#[derive(Clone, Debug)]
pub struct Winner {
    pub speedup: Arc<Speedup>,
    /// Its proved bound on this input.
    pub bound: Int,
    /// The step of M at which B finished that bound.
    pub known_at: u64,
    /// The steps of its own run.
    pub steps: u64,
}

/// How far a run is.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub steps: u64,
    /// The program that has taken over from the spec.
    pub running: Option<&'a Speedup>,
    /// A faster one may still come soon.
    pub searching: bool,
}

/// Algorithm A. It returns when it has nothing left, or when it is told to stop.
pub(crate) type Search = Box<dyn FnOnce(&mut dyn Listener) + Send>;

/// A pair of an earlier run whose check is already under way, if that ends within the given time.
pub(crate) type Foreseen<'a> = &'a dyn Fn(Duration) -> Option<Speedup>;

/// How a schedule follows and paces algorithm A.
pub(crate) trait Listener {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()>;
    fn admit(&mut self, speedup: Arc<Speedup>);
    fn stage(&mut self, _stage: &str) {}

    fn reads_notes(&self) -> bool {
        false
    }

    /// The guided lane has ended, so nothing should wait for another pair.
    fn lower_hopes(&mut self) {}

    /// The search is about to spend some more on a slim chance.
    fn rest(&mut self) {}
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    spec: &'a Executable,
    args: &'a [Image],
    engine: Engine,
    limits: Limits,
}

pub(crate) fn run(
    schedule: Schedule,
    task: Task,
    search: Search,
    foreseen: Foreseen,
    progress: &mut dyn FnMut(Progress),
) -> Outcome {
    match schedule {
        Schedule::Auto => auto::run(task, search, foreseen, progress),
        Schedule::Paper => paper::run(task, search, progress),
    }
}

impl Steps {
    pub fn total(self) -> u64 {
        self.a + self.b + self.c
    }
}

impl<'a> Task<'a> {
    pub fn new(spec: &'a Executable, args: &'a [Image], engine: Engine, limits: Limits) -> Task<'a> {
        Task { spec, args, engine, limits: limits.beside(args) }
    }

    fn input_bytes(&self) -> u64 {
        self.args.iter().map(Image::bytes).sum::<usize>() as u64
    }

    /// Whether a bound that B is still evaluating after these steps is worth waiting for. It may sort the input.
    fn is_prompt(&self, b_steps: u64) -> bool {
        let bytes = self.input_bytes().max(1);
        b_steps < (1 << 27) + 6 * bytes * u64::from(bytes.ilog2())
    }

    fn start(&self, executable: &Executable, memory: usize) -> Run {
        Run::on(executable, self.args, self.engine, memory)
    }

    /// What the spec may use while something better may still turn up.
    fn waiting_memory(&self) -> usize {
        const AMPLE: usize = 256 << 20;
        (self.limits.memory / 2).min(AMPLE)
    }
}
