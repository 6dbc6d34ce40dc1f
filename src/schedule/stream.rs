//! M on an input that grows. A just goes on, B starts afresh after 1, 2, 4, ... steps, and C replays the input that it
//! has kept whenever it changes programs.

use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Image, Run, Status};
use specc_vm::{Int, Value};

use super::auto::HEAD_START;
use super::background::Background;
use super::list::{Index, List};
use super::paper::Stepped;
use super::{Progress, Schedule, Search, Steps, Task};
use crate::runner::Runner;
use crate::stream::Incremental;
use crate::{Limit, Limits, Options, Speedup};

/// The most steps of C between two turns of A and B, each of which gets an eighth as many.
const TURN: u64 = 1 << 15;
const SHARE: u64 = 8;

/// How long C waits for A at a time, when it has nothing to run.
const PATIENCE: Duration = Duration::from_millis(4);

/// The input so far.
pub enum Growing {
    Elements(Vec<Value>),
    Count(u64),
}

enum Pacing {
    Unstarted(Search),
    Background(Background),
    Stepped(Stepped),
    Ended,
}

pub struct Follower {
    spec: Executable,
    engine: Engine,
    limits: Limits,
    schedule: Schedule,
    search: Pacing,
    list: List,
    /// For each pair of the list, if it is incremental.
    incremental: Vec<Option<Incremental>>,
    steps: Steps,
    /// The input as it was when B last started, and the step of M at which it next does.
    snapshot: Vec<Image>,
    restart_at: u64,
    /// The steps of C at the last turn of A and B.
    tended_at: u64,
    chosen: Option<Index>,
    /// The state of the chosen program, if that is incremental, after so many elements.
    state: Option<(Value, usize)>,
}

/// Why C has no result yet.
enum Pause {
    Switched,
    Limit(Limit),
}

impl Growing {
    fn argument(&self, spec: &Executable) -> Image {
        match self {
            Growing::Elements(elements) => {
                let mut list = spec.list_argument(0);
                elements.iter().for_each(|element| list.push(element));
                list.finish()
            }
            Growing::Count(count) => spec.argument(0, &Value::Int(Int::from(*count))),
        }
    }
}

impl Follower {
    pub fn new(spec: Executable, search: Search, options: &Options) -> Follower {
        Follower {
            spec,
            engine: options.engine,
            limits: options.limits,
            schedule: options.schedule,
            search: Pacing::Unstarted(search),
            list: List::default(),
            incremental: Vec::new(),
            steps: Steps::default(),
            snapshot: Vec::new(),
            restart_at: 1,
            tended_at: 0,
            chosen: None,
            state: None,
        }
    }

    pub fn steps(&self) -> Steps {
        self.steps
    }

    pub fn running(&self) -> Option<(&Speedup, bool)> {
        self.chosen.map(|index| (self.list.speedup(index), self.incremental[index].is_some()))
    }

    pub fn result(&mut self, input: &Growing, progress: &mut dyn FnMut(Progress)) -> Result<Value, Limit> {
        loop {
            let is_hopeful = self.is_hopeful();
            let outcome = match (self.chosen, input) {
                (Some(index), Growing::Elements(elements)) if self.incremental[index].is_some() => {
                    self.catch_up(input, elements, progress)
                }
                _ => self.run_whole(input, progress),
            };
            match (outcome, self.chosen) {
                (Ok(result), _) => return Ok(result),
                (Err(Pause::Switched), _) => {}
                (Err(Pause::Limit(Limit::Memory)), Some(index)) => {
                    self.list.set_aside(index);
                    (self.chosen, self.state) = (None, None);
                    self.choose();
                }
                (Err(Pause::Limit(Limit::Memory)), None) if is_hopeful => self.wait(input, progress)?,
                (Err(Pause::Limit(limit)), _) => return Err(limit),
            }
        }
    }

    /// Runs the chosen program on all of the input.
    fn run_whole(&mut self, input: &Growing, progress: &mut dyn FnMut(Progress)) -> Result<Value, Pause> {
        let args = [input.argument(&self.spec)];
        let task = Task::new(&self.spec, &args, self.engine, self.limits);
        let mut run: Run = match self.chosen {
            None if self.is_hopeful() => task.start(task.spec, task.waiting_memory()),
            None => task.start(task.spec, task.limits.memory),
            Some(index) => task.start(&self.list.speedup(index).code, task.limits.memory),
        };
        if let Growing::Elements(elements) = input {
            // Replaying the input takes a step for each element.
            self.steps.c += (elements.len() as u64).min(self.fuel());
        }
        loop {
            self.tend(input, progress)?;
            let before = run.steps();
            let status = run.resume_until(TURN.min(self.fuel()), self.limits.deadline);
            self.steps.c += run.steps() - before;
            match status {
                Status::Done => return Ok(run.result()),
                Status::OutOfMemory => return Err(Pause::Limit(Limit::Memory)),
                Status::TimedOut => return Err(Pause::Limit(Limit::Time)),
                Status::Paused => {}
            }
        }
    }

    /// Takes an incremental program through the elements that it has not seen.
    fn catch_up(
        &mut self,
        input: &Growing,
        elements: &[Value],
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Value, Pause> {
        loop {
            self.tend(input, progress)?;
            self.state = Some(match self.state.clone() {
                None => (self.call(|it| &it.start, &[])?, 0),
                Some((state, seen)) if seen == elements.len() => return self.call(|it| &it.finish, &[state]),
                Some((state, seen)) => (self.call(|it| &it.step, &[state, elements[seen].clone()])?, seen + 1),
            });
        }
    }

    fn call(&mut self, part: fn(&Incremental) -> &Runner, args: &[Value]) -> Result<Value, Pause> {
        let index = self.chosen.expect("a program is chosen");
        let (runner, limits) = (
            part(self.incremental[index].as_ref().expect("it is incremental")),
            Limits { fuel: self.fuel(), ..self.limits },
        );
        let (result, steps) = runner.run(&self.list.speedup(index).certified, args, self.engine, &limits);
        self.steps.c += steps;
        result.map_err(Pause::Limit)
    }

    /// C idles while the spec has too little memory and something better may come.
    fn wait(&mut self, input: &Growing, progress: &mut dyn FnMut(Progress)) -> Result<(), Limit> {
        while self.is_hopeful() {
            self.steps.c += TURN.min(self.fuel());
            if self.schedule == Schedule::Auto {
                std::thread::sleep(PATIENCE);
            }
            match self.tend(input, progress) {
                Ok(()) => {}
                Err(Pause::Switched) => break,
                Err(Pause::Limit(limit)) => return Err(limit),
            }
        }
        Ok(())
    }

    fn fuel(&self) -> u64 {
        self.limits.fuel - self.steps.total()
    }

    fn is_hopeful(&self) -> bool {
        self.list.is_evaluating()
            || self.list.fastest().is_some()
            || match &self.search {
                Pacing::Unstarted(_) => true,
                Pacing::Background(search) => search.is_hopeful(),
                Pacing::Stepped(search) => search.is_hopeful(),
                Pacing::Ended => false,
            }
    }

    /// Gives A and B their turns, if they are due.
    fn tend(&mut self, input: &Growing, progress: &mut dyn FnMut(Progress)) -> Result<(), Pause> {
        let share = (self.steps.c - self.tended_at) / SHARE;
        if self.fuel() == 0 {
            return Err(Pause::Limit(Limit::Fuel));
        } else if share < TURN / SHARE && self.steps.total() < self.restart_at {
            return Ok(());
        } else if self.limits.is_late() {
            return Err(Pause::Limit(Limit::Time));
        }
        self.tended_at += share * SHARE;
        self.a_turn(share);
        self.b_turn(share);
        let (running, is_due) = (self.chosen, self.steps.total() >= self.restart_at);
        // Bounds can be compared only on one input, so the choice waits until all are known or B's time is up.
        if is_due || (self.schedule == Schedule::Auto && !self.list.is_evaluating()) {
            self.choose();
        }
        if is_due {
            (self.snapshot, self.restart_at) =
                (vec![input.argument(&self.spec)], (self.steps.total() + 1).next_power_of_two());
            self.list.restart();
        }
        progress(Progress {
            steps: self.steps.total(),
            running: self.running().map(|it| it.0),
            searching: self.chosen.is_none() && self.is_hopeful(),
        });
        if self.chosen == running { Ok(()) } else { Err(Pause::Switched) }
    }

    fn a_turn(&mut self, share: u64) {
        self.search = match (std::mem::replace(&mut self.search, Pacing::Ended), self.schedule) {
            (Pacing::Unstarted(search), Schedule::Paper) => Pacing::Stepped(Stepped::new(search)),
            (Pacing::Unstarted(search), Schedule::Auto) if self.steps.c >= HEAD_START => {
                Background::start(search).map_or(Pacing::Ended, Pacing::Background)
            }
            (search, _) => search,
        };
        let fuel = self.fuel();
        self.steps.a += match &self.search {
            Pacing::Background(search) => search.ticks() - self.steps.a,
            Pacing::Stepped(_) => share,
            Pacing::Unstarted(_) | Pacing::Ended => 0,
        }
        .min(fuel);
        while let Some(speedup) = match &mut self.search {
            Pacing::Background(search) => search.next(Duration::ZERO),
            Pacing::Stepped(search) => search.advance(self.steps.a),
            Pacing::Unstarted(_) | Pacing::Ended => None,
        } {
            self.incremental.push(Incremental::of(&speedup));
            self.list.admit(speedup);
        }
    }

    fn b_turn(&mut self, share: u64) {
        let task = Task::new(&self.spec, &self.snapshot, self.engine, self.limits);
        let (now, is_idle_counted) = (self.steps.total(), self.schedule == Schedule::Paper);
        // Under the default schedule it has as much as C, since it is soon done.
        let share = if is_idle_counted { share } else { share * SHARE }.min(self.fuel());
        let ends = if is_idle_counted {
            self.limits.deadline
        } else {
            Some(self.limits.no_later_than(Instant::now() + PATIENCE))
        };
        let share_taken = if self.snapshot.is_empty() {
            0
        } else {
            self.list.evaluate(&task, share, self.limits.memory / 2, ends, |taken| now + taken)
        };
        self.steps.b += if is_idle_counted { share } else { share_taken };
    }

    /// An incremental program pays its bound once for the whole stream, and any other for each result.
    fn choose(&mut self) {
        let bounded = self
            .incremental
            .iter()
            .enumerate()
            .filter_map(|(index, pair)| Some((pair.is_none(), self.list.bound(index)?, index)));
        let best = bounded.min().map(|(.., index)| index);
        let is_step_back = |index: Index| {
            self.running().is_some_and(|(_, is_incremental)| is_incremental) && self.incremental[index].is_none()
        };
        if best.is_some_and(|index| best != self.chosen && !is_step_back(index)) {
            (self.chosen, self.state) = (best, None);
        }
    }
}
