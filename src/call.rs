//! A function with its arguments, and the ways to run it.

use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Run, Status};
use specc_vm::Value;

use crate::schedule::{self, Outcome, Progress, Schedule, Task};
use crate::{Function, Lanes, Limit, Limits, Plan, Store, search};

/// How often a plain run says how far it is.
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// A function with arguments that lie in its domain.
pub struct Call<'f> {
    pub(crate) function: &'f Function,
    pub(crate) executable: Executable,
    pub(crate) values: Vec<Value>,
    pub(crate) notes: Vec<String>,
}

/// How M runs.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub engine: Engine,
    pub schedule: Schedule,
    pub limits: Limits,
    /// Where proofs are kept between runs, if anywhere.
    pub store: Option<Store>,
    pub lanes: Lanes,
}

/// The end of a run of one program.
#[derive(Debug)]
pub struct PlainOutcome {
    pub result: Result<Value, Limit>,
    pub steps: u64,
    pub time: Duration,
}

impl Call<'_> {
    /// What was left out of the data files, such as a header.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Runs M: the function as written, until a program that is proved equal and faster takes over.
    pub fn run(&self, options: &Options, progress: &mut dyn FnMut(Progress)) -> Outcome {
        let task = Task { spec: &self.executable, args: &self.values, engine: options.engine, limits: options.limits };
        let plan = Plan { lanes: options.lanes, store: options.store.clone(), is_for_stream: false };
        let search = search::job(self.function.clone(), plan);
        schedule::run(options.schedule, task, search, progress)
    }

    /// Runs the function as written. It is done exactly when it takes no more steps than the fuel.
    pub fn run_plain(&self, engine: Engine, limits: &Limits, progress: &mut dyn FnMut(Progress)) -> PlainOutcome {
        run_alone(&self.executable, &self.values, engine, limits, progress)
    }
}

pub(crate) fn run_alone(
    executable: &Executable,
    args: &[Value],
    engine: Engine,
    limits: &Limits,
    progress: &mut dyn FnMut(Progress),
) -> PlainOutcome {
    let mut run = Run::new(executable, args, engine, limits.memory);
    let started = Instant::now();
    let stopped_by = loop {
        match run.resume_until(limits.fuel - run.steps(), limits.no_later_than(Instant::now() + BETWEEN_REPORTS)) {
            Status::Done => break None,
            Status::Paused => break Some(Limit::Fuel),
            Status::OutOfMemory => break Some(Limit::Memory),
            Status::TimedOut if limits.is_late() => break Some(Limit::Time),
            Status::TimedOut => progress(Progress { steps: run.steps(), running: None, searching: false }),
        }
    };
    let time = started.elapsed();
    PlainOutcome { result: stopped_by.map_or_else(|| Ok(run.result()), Err), steps: run.steps(), time }
}
