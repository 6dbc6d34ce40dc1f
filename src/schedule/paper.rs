//! M as the paper has it. Of every ten steps the first is A's, the second B's and the other eight are C's.
//!
//! C looks at the list only when it restarts, so the three can take their steps in slices without changing the order of
//! anything that matters. No clock but the count of steps decides anything.

use std::ops::ControlFlow;
use std::sync::Arc;

use specc_jit::{Run, Status};

use super::list::{Index, List};
use super::{Listener, Outcome, Progress, Search, Steps, Task};
use crate::suspended::{Suspended, Yielder};
use crate::{Limit, Speedup};

/// The most steps of C between two turns of A and B.
const SLICE: u64 = 1 << 15;

/// How the first `total` steps of M are shared.
fn shares(total: u64) -> Steps {
    let (rounds, extra) = (total / 10, total % 10);
    Steps {
        a: rounds + u64::from(extra >= 1),
        b: rounds + u64::from(extra >= 2),
        c: 8 * rounds + extra.saturating_sub(2),
    }
}

/// The step of M that is the nth of C.
fn clock_of_c(n: u64) -> u64 {
    n.saturating_add(2 * n.div_ceil(8))
}

/// The step of M that is the nth of B.
fn clock_of_b(n: u64) -> u64 {
    10 * n - 8
}

struct Machine<'a> {
    task: Task<'a>,
    search: Stepped,
    list: List,
    /// The steps of M so far, idle ones included.
    clock: u64,
    /// The program that C has chosen, as a place in the list unless it is the spec, and its run.
    chosen: Option<(Option<Index>, Run)>,
    /// The memory with which the spec was last started. If it is not running, that was too little.
    spec_memory: Option<usize>,
}

pub fn run(task: Task, search: Search, progress: &mut dyn FnMut(Progress)) -> Outcome {
    let search = Stepped::new(search);
    let mut machine = Machine { task, search, list: List::default(), clock: 0, chosen: None, spec_memory: None };
    let mut length = 1;
    let result = loop {
        if let ControlFlow::Break(result) = machine.phase(length, progress) {
            break result;
        }
        length *= 2;
    };
    let winner = machine.chosen.as_ref().and_then(|(index, run)| machine.list.winner((*index)?, run.steps()));
    Outcome { result, steps: shares(machine.clock), winner }
}

type Ending = ControlFlow<Result<specc_vm::Value, Limit>>;

impl Machine<'_> {
    /// C runs the fastest program from its start for `length` steps. Before, it has taken `length - 1` in all.
    fn phase(&mut self, length: u64, progress: &mut dyn FnMut(Progress)) -> Ending {
        self.choose()?;
        let (earlier, limits) = (length - 1, self.task.limits);
        let mut position = 0;
        while position < length {
            position = (position + SLICE).min(length).min(shares(limits.fuel).c - earlier);
            let out_of_fuel = earlier + position == shares(limits.fuel).c;
            let (status, reached) = self.advance_c(position);
            match (status, &self.chosen) {
                (Status::Done, Some((_, run))) => {
                    let result = run.result();
                    self.advance_a_and_b(clock_of_c(earlier + reached));
                    return Ending::Break(Ok(result));
                }
                _ if out_of_fuel && status != Status::TimedOut => {
                    self.advance_a_and_b(limits.fuel);
                    return Ending::Break(Err(Limit::Fuel));
                }
                _ => self.advance_a_and_b(clock_of_c(earlier + reached)),
            }
            if limits.is_late() {
                return Ending::Break(Err(Limit::Time));
            }
            let running = self.chosen.as_ref().and_then(|(index, _)| Some(self.list.speedup((*index)?)));
            let is_due = self.list.fastest() != self.chosen.as_ref().and_then(|(index, _)| *index)
                || self.list.is_evaluating() && self.task.is_prompt(shares(self.clock).b);
            progress(Progress { steps: self.clock, running, searching: self.search.is_hopeful() || is_due });
        }
        Ending::Continue(())
    }

    /// A restart of the same program would retrace its steps. They are counted, but its run is kept.
    fn choose(&mut self) -> Ending {
        let fastest = self.list.fastest();
        if self.chosen.as_ref().is_some_and(|(index, _)| *index == fastest) {
            return Ending::Continue(());
        }
        self.chosen = None;
        let memory = self.memory_for(fastest);
        if fastest.is_some() || self.spec_memory.is_none_or(|outgrown| outgrown < memory) {
            self.spec_memory = fastest.is_none().then_some(memory);
            let executable = fastest.map_or(self.task.spec, |index| &self.list.speedup(index).code);
            self.chosen = Some((fastest, self.task.start(executable, memory)));
        } else if !self.is_hopeful() {
            return Ending::Break(Err(Limit::Memory));
        }
        Ending::Continue(())
    }

    /// Whether a program may yet join those that C chooses from.
    fn is_hopeful(&self) -> bool {
        self.search.is_hopeful() || self.list.is_evaluating()
    }

    fn memory_for(&self, program: Option<Index>) -> usize {
        match program {
            None if self.is_hopeful() => self.task.waiting_memory(),
            _ => self.task.limits.memory.saturating_sub(self.list.memory_used()),
        }
    }

    /// Takes C to a position in its phase, idling if it has no program. Tells where it got to.
    fn advance_c(&mut self, position: u64) -> (Status, u64) {
        let Some((index, mut run)) = self.chosen.take() else { return (Status::Paused, position) };
        run.set_memory_limit(self.memory_for(index));
        let status = run.resume_until(position.saturating_sub(run.steps()), self.task.limits.deadline);
        let reached =
            if matches!(status, Status::Done | Status::TimedOut) { run.steps().min(position) } else { position };
        match (status, index) {
            (Status::OutOfMemory, Some(index)) => self.list.set_aside(index),
            (Status::OutOfMemory, None) => {}
            _ => self.chosen = Some((index, run)),
        }
        (status, reached)
    }

    /// What A finds in a slice is there for B in the next.
    fn advance_a_and_b(&mut self, clock: u64) {
        let (before, after) = (shares(self.clock), shares(clock.max(self.clock)));
        let memory =
            self.task.limits.memory.saturating_sub(self.chosen.as_ref().map_or(0, |(_, run)| run.memory_used()));
        self.list
            .evaluate(&self.task, after.b - before.b, memory, self.task.limits.deadline, |n| clock_of_b(before.b + n));
        while let Some(speedup) = self.search.advance(after.a) {
            self.list.admit(speedup);
        }
        self.clock = after.total();
    }
}

enum Event {
    Ticks(u64),
    Found(Arc<Speedup>),
    LowHopes,
}

/// Algorithm A, suspended between its ticks.
pub struct Stepped {
    search: Suspended<Event>,
    ticks: u64,
    is_hopeful: bool,
}

impl Listener for &Yielder<Event> {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.suspend(Event::Ticks(ticks))
    }

    fn admit(&mut self, speedup: Arc<Speedup>) {
        let _ = self.suspend(Event::Found(speedup));
    }

    fn lower_hopes(&mut self) {
        let _ = self.suspend(Event::LowHopes);
    }
}

impl Stepped {
    pub fn new(search: Search) -> Stepped {
        Stepped { search: Suspended::new(|mut yielder| search(&mut yielder)), ticks: 0, is_hopeful: true }
    }

    pub fn is_hopeful(&self) -> bool {
        self.is_hopeful && !self.search.has_ended()
    }

    /// Lets it work up to this many ticks in all, or until it finds something. It reports work once that is done, and
    /// waits there until the work is paid for.
    pub fn advance(&mut self, ticks: u64) -> Option<Arc<Speedup>> {
        while self.ticks < ticks {
            match self.search.advance()? {
                Event::Ticks(more) => self.ticks += more,
                Event::Found(speedup) => return Some(speedup),
                Event::LowHopes => self.is_hopeful = false,
            }
        }
        None
    }
}
