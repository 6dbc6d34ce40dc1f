//! The list L, and algorithm B, which evaluates its bounds side by side.

use std::sync::Arc;
use std::time::Instant;

use specc_jit::{Run, Status};
use specc_vm::{Int, Value};

use super::{Task, Winner};
use crate::Speedup;

/// A place in L.
pub type Index = usize;

#[derive(Default)]
pub struct List {
    pairs: Vec<Pair>,
}

struct Pair {
    speedup: Arc<Speedup>,
    state: State,
}

enum State {
    /// With the steps that it is owed. The run starts with its first step.
    Evaluating {
        run: Option<Box<Run>>,
        credit: f64,
    },
    Bounded {
        bound: Int,
        known_at: u64,
    },
    /// Its bound or its program ran out of memory.
    SetAside,
}

impl List {
    pub fn admit(&mut self, speedup: Arc<Speedup>) {
        self.pairs.push(Pair { speedup, state: State::Evaluating { run: None, credit: 0.0 } });
    }

    pub fn holds(&self, speedup: &Speedup) -> bool {
        self.pairs.iter().any(|pair| pair.speedup.certificate() == speedup.certificate())
    }

    /// Forgets all bounds, since the input has changed.
    pub fn restart(&mut self) {
        let kept = self.pairs.iter_mut().filter(|pair| !matches!(pair.state, State::SetAside));
        kept.for_each(|pair| pair.state = State::Evaluating { run: None, credit: 0.0 });
    }

    pub fn speedup(&self, index: Index) -> &Speedup {
        &self.pairs[index].speedup
    }

    pub fn is_evaluating(&self) -> bool {
        self.evaluating().next().is_some()
    }

    pub fn memory_used(&self) -> usize {
        let used = |pair: &Pair| {
            if let State::Evaluating { run: Some(run), .. } = &pair.state { run.memory_used() } else { 0 }
        };
        self.pairs.iter().map(used).sum()
    }

    pub fn bound(&self, index: Index) -> Option<&Int> {
        if let State::Bounded { bound, .. } = &self.pairs[index].state { Some(bound) } else { None }
    }

    /// The pair with the lowest bound so far.
    pub fn fastest(&self) -> Option<Index> {
        (0..self.pairs.len()).filter_map(|index| Some((self.bound(index)?, index))).min().map(|(_, index)| index)
    }

    pub fn set_aside(&mut self, index: Index) {
        self.pairs[index].state = State::SetAside;
    }

    pub fn winner(&self, index: Index, steps: u64) -> Option<Winner> {
        let Pair { speedup, state: State::Bounded { bound, known_at } } = &self.pairs[index] else { return None };
        Some(Winner { speedup: speedup.clone(), bound: bound.clone(), known_at: *known_at, steps })
    }

    /// Shares out `steps` among the unfinished bounds, which together may hold `memory`, and returns how many they
    /// took. `clock` tells the step of M at which B takes the nth of them.
    pub fn evaluate(
        &mut self,
        task: &Task,
        steps: u64,
        memory: usize,
        deadline: Option<Instant>,
        clock: impl Fn(u64) -> u64,
    ) -> u64 {
        let mut taken = 0;
        for (index, share) in self.shares() {
            let free = memory.saturating_sub(self.memory_used());
            let Pair { speedup, state } = &mut self.pairs[index];
            let State::Evaluating { run, credit } = state else { continue };
            *credit += share * steps as f64;
            let grant = (*credit as u64).min(steps - taken);
            if grant == 0 {
                continue;
            }
            *credit -= grant as f64;
            let room = free + run.as_ref().map_or(0, |run| run.memory_used());
            let run = run.get_or_insert_with(|| Box::new(task.start(&speedup.bound_code, room)));
            run.set_memory_limit(room);
            let before = run.steps();
            let status = run.resume_until(grant, deadline);
            taken += run.steps() - before;
            match status {
                Status::Done => {
                    let Value::Int(bound) = run.result() else { unreachable!("the kernel checks the type of a bound") };
                    *state = State::Bounded { bound, known_at: clock(taken) };
                }
                Status::OutOfMemory => *state = State::SetAside,
                Status::Paused | Status::TimedOut => {}
            }
        }
        taken
    }

    fn evaluating(&self) -> impl Iterator<Item = Index> + Clone {
        (0..self.pairs.len()).filter(|&index| matches!(self.pairs[index].state, State::Evaluating { .. }))
    }

    /// Half goes by length, as 2^-(l(p)+l(t)), and half by position, as 1/(i(i+1)). Each half is scaled to fill up.
    ///
    /// By length alone, one short and slow bound would starve all the others.
    fn shares(&self) -> Vec<(Index, f64)> {
        let bits = |index| self.speedup(index).lengths().program + self.speedup(index).lengths().bound;
        let shortest = self.evaluating().map(bits).min().unwrap_or(0);
        let by_length = |index| 1u64.checked_shl(u32::try_from(bits(index) - shortest).ok()?).map(|it| 1.0 / it as f64);
        let by_length = |index| by_length(index).unwrap_or(0.0);
        let by_position = |index: Index| 1.0 / ((index + 1) * (index + 2)) as f64;
        let lengths: f64 = self.evaluating().map(by_length).sum();
        let positions: f64 = self.evaluating().map(by_position).sum();
        self.evaluating()
            .map(|index| (index, (by_length(index) / lengths + by_position(index) / positions) / 2.0))
            .collect()
    }
}
