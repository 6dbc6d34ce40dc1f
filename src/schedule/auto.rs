//! M for daily use. A searches on its own thread, and C switches programs instead of restarting them.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use specc_jit::{Run, Status};
use specc_vm::{Int, Value};

use super::background::Background;
use super::list::{Index, List};
use super::{Foreseen, Outcome, Progress, Search, Steps, Task, Winner};
use crate::Limit;

/// The steps that the spec takes before A is started at all, and before a stored pair that is ready takes over.
pub const HEAD_START: u64 = 200_000;
const SHORT_HEAD_START: u64 = 10_000;

/// A turn of C ends after this many steps or this much time, since steps on huge numbers are slow.
const TURN_STEPS: u64 = 1 << 21;
const TURN_TIME: Duration = Duration::from_millis(4);

/// B's turn is this many times shorter than C's.
const B_DIVISOR: u32 = 8;
const B_STEPS: u64 = TURN_STEPS / B_DIVISOR as u64;

/// Most bounds take one pass over the input. So while only the spec runs, B has this many steps a byte in advance.
const B_ADVANCE: u64 = 2;

/// After a switch the spec gets one step for this many of its replacement, within this share of the time.
const SPEC_STEP_DIVISOR: u64 = 32;
const SPEC_TIME_DIVISOR: u32 = 16;

/// A spec that waits for memory gets twice as much after each such while.
const PATIENCE: Duration = Duration::from_secs(2);

/// How long M waits for the check of a stored pair, and how long that pair's program then has before A is started.
const STORED_PATIENCE: Duration = Duration::from_millis(50);

struct Machine<'a> {
    task: Task<'a>,
    unstarted: Option<Search>,
    search: Option<Background>,
    list: List,
    /// The turns that B may still take out of order.
    b_advance: u64,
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

pub fn run(task: Task, search: Search, foreseen: Foreseen, progress: &mut dyn FnMut(Progress)) -> Outcome {
    let mut machine = Machine {
        task,
        unstarted: Some(search),
        search: None,
        list: List::default(),
        b_advance: B_ADVANCE * task.input_bytes() / B_STEPS,
        steps: Steps::default(),
        spec: Some(task.start(task.spec, task.limits.memory)),
        spec_memory: task.waiting_memory(),
        spec_starved_since: None,
        leader: None,
    };
    let Ending::Break((result, winner)) = machine.run(foreseen, progress) else {
        unreachable!("only an ending stops it")
    };
    Outcome { result, steps: machine.steps, winner }
}

impl Machine<'_> {
    fn run(&mut self, foreseen: Foreseen, progress: &mut dyn FnMut(Progress)) -> Ending {
        let stored = foreseen(Duration::ZERO);
        self.spec_turn(if stored.is_some() { SHORT_HEAD_START } else { HEAD_START }, self.spec_memory)?;
        match stored.or_else(|| foreseen(STORED_PATIENCE)) {
            Some(speedup) => self.list.admit(Arc::new(speedup)),
            // No search pays if the spec is done in one pass over a modest input.
            None => _ = self.spec_turn(self.task.input_bytes().min(TURN_STEPS), self.spec_memory)?,
        }
        let started = Instant::now();
        loop {
            let has_prospect = self.list.is_evaluating() || self.leader.is_some();
            if let Some(search) = self.unstarted.take_if(|_| !has_prospect || started.elapsed() >= STORED_PATIENCE) {
                self.search = Background::start(search);
            }
            self.listen(Duration::ZERO);
            self.b_turn();
            self.choose();
            match self.leader {
                Some(_) => self.leader_turn()?,
                None if self.list.is_evaluating() && self.b_advance > 0 => self.b_advance -= 1,
                None => self.spec_alone()?,
            }

            let limit =
                if self.fuel() == 0 { Some(Limit::Fuel) } else { self.task.limits.is_late().then_some(Limit::Time) };
            if let Some(limit) = limit {
                return Ending::Break((Err(limit), self.winner()));
            }
            let running = self.leader.as_ref().map(|leader| self.list.speedup(leader.index));
            let searching = self.is_searching() || self.list.is_evaluating() && self.task.is_prompt(self.steps.b);
            progress(Progress { steps: self.steps.total(), running, searching });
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
        if let Some(speedup) = found.filter(|speedup| !self.list.holds(speedup)) {
            self.list.admit(speedup);
        }
    }

    fn is_searching(&self) -> bool {
        self.unstarted.is_some() || self.search.as_ref().is_some_and(Background::is_hopeful)
    }

    fn b_turn(&mut self) {
        let (steps, now) = (B_STEPS.min(self.fuel()), self.steps.total());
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
