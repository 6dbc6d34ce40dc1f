//! A function with its arguments, and the ways to run it.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Image, Run, Status};
use specc_vm::Value;

use crate::schedule::{self, Outcome, Progress, Schedule, Task};
use crate::{Function, Lanes, Limit, Limits, Plan, Store, search};

/// How often a plain run says how far it is.
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// A function with arguments that lie in its domain.
pub struct Call<'f> {
    pub(crate) function: &'f Function,
    pub(crate) executable: Executable,
    pub(crate) args: Vec<Image>,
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
    /// As in a [`Plan`]. The paper's schedule has one thread whatever this says.
    pub jobs: Option<NonZeroUsize>,
}

impl Options {
    pub(crate) fn plan(&self, is_for_stream: bool) -> Plan {
        let jobs = if self.schedule == Schedule::Paper { Some(NonZeroUsize::MIN) } else { self.jobs };
        Plan { lanes: self.lanes, store: self.store.clone(), is_for_stream, jobs }
    }
}

/// The end of a run of one program.
#[derive(Debug)]
pub struct PlainOutcome {
    pub result: Result<Value, Limit>,
    pub steps: u64,
    pub time: Duration,
}

impl Call<'_> {
    pub fn function(&self) -> &Function {
        self.function
    }

    /// What was left out of the data files, such as a header.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Runs M: the function as written, until a program that is proved equal and faster takes over.
    pub fn run(&self, options: &Options, progress: &mut dyn FnMut(Progress)) -> Outcome {
        let task = Task::new(&self.executable, &self.args, options.engine, options.limits);
        let search = search::job(self.function.clone(), options.plan(false));
        let store = options.store.as_ref().filter(|_| options.lanes == Lanes::All);
        let foreseen = |patience| store?.foreseen(self.function, patience);
        schedule::run(options.schedule, task, search, &foreseen, progress)
    }

    /// Runs the function as written. It is done exactly when it takes no more steps than the fuel.
    pub fn run_plain(&self, engine: Engine, limits: &Limits, progress: &mut dyn FnMut(Progress)) -> PlainOutcome {
        run_alone(&self.executable, &self.args, engine, limits, progress)
    }
}

pub(crate) fn run_alone(
    executable: &Executable,
    args: &[Image],
    engine: Engine,
    limits: &Limits,
    progress: &mut dyn FnMut(Progress),
) -> PlainOutcome {
    let mut run = Run::on(executable, args, engine, limits.beside(args).memory);
    let started = Instant::now();
    let ending = complete(&mut run, limits, progress);
    let time = started.elapsed();
    PlainOutcome { result: ending.map(|()| run.result()), steps: run.steps(), time }
}

/// Takes a run to its end, or to a limit.
pub(crate) fn complete(run: &mut Run, limits: &Limits, progress: &mut dyn FnMut(Progress)) -> Result<(), Limit> {
    loop {
        match run.resume_until(limits.fuel - run.steps(), limits.no_later_than(Instant::now() + BETWEEN_REPORTS)) {
            Status::Done => return Ok(()),
            Status::Paused => return Err(Limit::Fuel),
            Status::OutOfMemory => return Err(Limit::Memory),
            Status::TimedOut if limits.is_late() => return Err(Limit::Time),
            Status::TimedOut => progress(Progress { steps: run.steps(), running: None, searching: false }),
        }
    }
}
