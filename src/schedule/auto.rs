//! M for daily use. A searches on its own thread, and C switches programs instead of restarting them.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use specc_jit::{Run, Status};
use specc_vm::{Int, Value};

use super::list::{Index, List};
use super::{Listener, Outcome, Progress, Search, Steps, Task, Winner};
use crate::{Limit, Speedup};

/// The steps that the spec takes before A is started at all.
pub const HEAD_START: u64 = 200_000;

/// A turn of C ends after this many steps or this much time, since steps on huge numbers are slow.
const TURN_STEPS: u64 = 1 << 21;
const TURN_TIME: Duration = Duration::from_millis(4);

/// B's turn is this many times shorter than C's.
const B_DIVISOR: u32 = 8;

/// After a switch the spec gets one step for this many of its replacement, within this share of the time.
const SPEC_STEP_DIVISOR: u64 = 32;
const SPEC_TIME_DIVISOR: u32 = 8;

/// A spec that waits for memory gets twice as much after each such while.
const PATIENCE: Duration = Duration::from_secs(2);

/// How long the exhaustive lane sleeps between its bursts, so that it takes about a twentieth of a core.
const REST: Duration = Duration::from_millis(400);

struct Machine<'a> {
    task: Task<'a>,
    search: Option<Background>,
    list: List,
    steps: Steps,
    /// It is absent while its memory is needed for a better program.
    spec: Option<Run>,
    /// What the spec may hold while it is not the only hope.
    spec_memory: usize,
    spec_starved_since: Option<Instant>,
    leader: Option<Leader>,
}

/// The program that has taken over.
struct Leader {
    index: Index,
    run: Run,
    time: Duration,
    /// What the spec has had in the meantime.
    spec_steps: u64,
    spec_time: Duration,
}

type Ending = ControlFlow<(Result<Value, Limit>, Option<Winner>)>;

pub fn run(task: Task, search: Search, progress: &mut dyn FnMut(Progress)) -> Outcome {
    let mut machine = Machine {
        task,
        search: None,
        list: List::default(),
        steps: Steps::default(),
        spec: Some(task.start(task.spec, task.limits.memory)),
        spec_memory: task.waiting_memory(),
        spec_starved_since: None,
        leader: None,
    };
    let Ending::Break((result, winner)) = machine.run(search, progress) else {
        unreachable!("only an ending stops it")
    };
    Outcome { result, steps: machine.steps, winner }
}

impl Machine<'_> {
    fn run(&mut self, search: Search, progress: &mut dyn FnMut(Progress)) -> Ending {
        self.spec_turn(HEAD_START, self.spec_memory)?;
        self.search = Background::start(search);
        loop {
            self.listen(Duration::ZERO);
            self.b_turn();
            self.choose();
            if self.leader.is_some() { self.leader_turn() } else { self.spec_alone() }?;

            let limit =
                if self.fuel() == 0 { Some(Limit::Fuel) } else { self.task.limits.is_late().then_some(Limit::Time) };
            if let Some(limit) = limit {
                return Ending::Break((Err(limit), self.winner()));
            }
            let running = self.leader.as_ref().map(|leader| self.list.speedup(leader.index));
            progress(Progress { steps: self.steps.total(), running, searching: self.is_searching() });
        }
    }

    fn fuel(&self) -> u64 {
        self.task.limits.fuel - self.steps.total()
    }

    fn turn_ends(&self, time: Duration) -> Instant {
        self.task.limits.no_later_than(Instant::now() + time)
    }

    fn winner(&self) -> Option<Winner> {
        self.leader.as_ref().and_then(|leader| self.list.winner(leader.index, leader.run.steps()))
    }

    /// The memory that no run holds.
    fn free_memory(&self) -> usize {
        let runs = self.spec.iter().chain(self.leader.as_ref().map(|leader| &leader.run));
        self.task.limits.memory.saturating_sub(self.list.memory_used() + runs.map(Run::memory_used).sum::<usize>())
    }

    /// Takes in what A has found, waiting at most `patience` for it.
    fn listen(&mut self, patience: Duration) {
        let Some(search) = &mut self.search else { return };
        let (found, ticks) = (search.next(patience), search.ticks());
        self.steps.a += (ticks - self.steps.a).min(self.fuel());
        found.into_iter().for_each(|speedup| self.list.admit(speedup));
    }

    fn is_searching(&self) -> bool {
        self.search.as_ref().is_some_and(Background::is_hopeful)
    }

    fn b_turn(&mut self) {
        let (steps, now) = ((TURN_STEPS / u64::from(B_DIVISOR)).min(self.fuel()), self.steps.total());
        let (memory, ends) = (self.free_memory() + self.list.memory_used(), self.turn_ends(TURN_TIME / B_DIVISOR));
        self.steps.b += self.list.evaluate(&self.task, steps, memory, Some(ends), |taken| now + taken);
    }

    /// Switches if the lowest bound is below what the running program may still need.
    fn choose(&mut self) {
        let Some(index) = self.list.fastest() else { return };
        let still_needed = |leader: &Leader| Some(self.list.bound(leader.index)? - Int::from(leader.run.steps()));
        if self.leader.as_ref().is_none_or(|leader| self.list.bound(index) < still_needed(leader).as_ref()) {
            self.leader = None;
            let run = self.task.start(&self.list.speedup(index).code, self.free_memory());
            self.leader = Some(Leader { index, run, time: Duration::ZERO, spec_steps: 0, spec_time: Duration::ZERO });
        }
    }

    fn leader_turn(&mut self) -> Ending {
        let (free, fuel, ends, started) = (self.free_memory(), self.fuel(), self.turn_ends(TURN_TIME), Instant::now());
        let Some(leader) = &mut self.leader else { return Ending::Continue(()) };
        let status = turn(&mut leader.run, TURN_STEPS.min(fuel), free, usize::MAX, ends, &mut self.steps);
        leader.time += started.elapsed();
        match status {
            Status::Done => return Ending::Break((Ok(leader.run.result()), self.winner())),
            Status::OutOfMemory if self.spec.as_ref().is_some_and(|spec| spec.memory_used() > free / 16) => {
                self.spec = None
            }
            Status::OutOfMemory => {
                self.list.set_aside(leader.index);
                self.leader = None;
            }
            // A lower bound is no promise of a sooner answer, so the spec goes on at a slow pace.
            _ if self.spec.is_some() && leader.spec_time <= leader.time / SPEC_TIME_DIVISOR => {
                let (owed, started) = (leader.run.steps() / SPEC_STEP_DIVISOR - leader.spec_steps, Instant::now());
                leader.spec_steps += owed;
                self.spec_turn(owed, self.spec_memory)?;
                self.leader.iter_mut().for_each(|leader| leader.spec_time += started.elapsed());
            }
            _ => {}
        }
        Ending::Continue(())
    }

    fn spec_alone(&mut self) -> Ending {
        let hopeful = self.is_searching() || self.list.is_evaluating();
        if self.spec_turn(TURN_STEPS, if hopeful { self.spec_memory } else { usize::MAX })? != Status::OutOfMemory {
            self.spec_starved_since = None;
        } else if !hopeful && self.spec_memory < usize::MAX {
            // A heap that has been held back can fail where a fresh one fits.
            (self.spec, self.spec_memory) = (None, usize::MAX);
        } else if !hopeful {
            return Ending::Break((Err(Limit::Memory), None));
        } else if self.spec_starved_since.get_or_insert_with(Instant::now).elapsed() >= PATIENCE {
            self.spec_memory = self.spec_memory.saturating_mul(2).min(self.task.limits.memory / 2);
            self.spec_starved_since = None;
        } else if !self.list.is_evaluating() {
            self.listen(TURN_TIME);
        }
        Ending::Continue(())
    }

    fn spec_turn(
        &mut self,
        steps: u64,
        most_memory: usize,
    ) -> ControlFlow<(Result<Value, Limit>, Option<Winner>), Status> {
        if self.spec.is_none() {
            self.spec = Some(self.task.start(self.task.spec, self.free_memory()));
        }
        let (free, steps, ends) = (self.free_memory(), steps.min(self.fuel()), self.turn_ends(TURN_TIME));
        let Some(spec) = &mut self.spec else { unreachable!("it has just been started") };
        match turn(spec, steps, free, most_memory, ends, &mut self.steps) {
            Status::Done => ControlFlow::Break((Ok(spec.result()), None)),
            status => ControlFlow::Continue(status),
        }
    }
}

/// One turn of C, in which the run may grow by `free` bytes but not beyond `most`.
fn turn(run: &mut Run, steps: u64, free: usize, most: usize, ends: Instant, account: &mut Steps) -> Status {
    run.set_memory_limit(most.min(run.memory_used() + free));
    let before = run.steps();
    let status = run.resume_until(steps, ends);
    account.c += run.steps() - before;
    status
}

/// Algorithm A on its thread. It stops at its next tick once this is dropped, and nobody waits for that.
pub struct Background {
    /// `None` says that the guided lane has ended.
    found: Receiver<Option<Arc<Speedup>>>,
    shared: Arc<Shared>,
    is_hopeful: bool,
}

#[derive(Default)]
struct Shared {
    ticks: AtomicU64,
    cancelled: AtomicBool,
}

struct Reporter {
    found: Sender<Option<Arc<Speedup>>>,
    shared: Arc<Shared>,
}

impl Background {
    pub fn start(search: Search) -> Option<Background> {
        let ((sender, found), shared) = (mpsc::channel(), Arc::<Shared>::default());
        let mut reporter = Reporter { found: sender, shared: shared.clone() };
        let thread = std::thread::Builder::new().name("search".to_owned()).stack_size(specc_prover::STACK_SIZE);
        thread.spawn(move || search(&mut reporter)).ok().map(|_| Background { found, shared, is_hopeful: true })
    }

    /// The next pair, if it comes in time.
    pub fn next(&mut self, patience: Duration) -> Option<Arc<Speedup>> {
        let received = self.found.recv_timeout(patience);
        self.is_hopeful &= !matches!(received, Ok(None) | Err(RecvTimeoutError::Disconnected));
        received.ok().flatten()
    }

    pub fn ticks(&self) -> u64 {
        self.shared.ticks.load(Relaxed)
    }

    pub fn is_hopeful(&self) -> bool {
        self.is_hopeful
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.shared.cancelled.store(true, Relaxed);
    }
}

impl Listener for Reporter {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.shared.ticks.fetch_add(ticks, Relaxed);
        if self.shared.cancelled.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn admit(&mut self, speedup: Arc<Speedup>) {
        // If nobody listens, the run is over.
        let _ = self.found.send(Some(speedup));
    }

    fn lower_hopes(&mut self) {
        let _ = self.found.send(None);
    }

    fn rest(&mut self) {
        std::thread::sleep(REST);
    }
}
