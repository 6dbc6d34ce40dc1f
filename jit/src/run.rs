//! One call of an [`Executable`], and the slow paths that both engines leave to it.
//!
//! A program has no effects, so a run may get ahead of its fuel as long as it does not tell. The engines look at the
//! fuel only where a function or a loop starts; a run that has gone too far reports the steps it was given, and the
//! rest comes out of the next grant. Nothing costly, and nothing that can fail, is done ahead.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Instant;

use specc_vm::{Arith, Int, Value};

use crate::big::{self, Background, Cost};
use crate::code::{Op, Pc, Slot, Source};
use crate::executable::{Executable, Loaded};
use crate::memory::{Collector, Image, Memory, OutOfMemory};
use crate::wide;

/// How much work, in about the unit of a step, is done between two looks at the clock, or for native code.
const STRETCH: u64 = 1 << 17;

/// What executes a run. The choice never changes its result, its steps or its memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Interprets, and moves to native code once that is worth the time to compile it.
    #[default]
    Auto,
    Interp,
    Jit,
}

/// Why a run stopped. Unless it is done, it can be resumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    /// It took all the steps that it was given, and needs more.
    Paused,
    /// Its next step does not fit in its limit. It stays so until the limit is raised.
    OutOfMemory,
    /// The deadline of [`Run::resume_until`] has passed.
    TimedOut,
}

impl From<OutOfMemory> for Status {
    fn from(_: OutOfMemory) -> Status {
        Status::OutOfMemory
    }
}

pub struct Run {
    loaded: Arc<Loaded>,
    engine: Engine,
    memory: Memory,
    pc: Pc,
    /// The steps that the engines have counted.
    charged: i64,
    /// The steps that the caller has allowed.
    granted: i64,
    starved: bool,
    /// The steps that the engines counted before they last stopped.
    last_stretch: u64,
    /// The work done since the last look at the clock.
    effort: u64,
    /// The operation at `pc`, if it has been started on another thread.
    background: Option<Background>,
}

impl Run {
    /// Like [`Run::on`], for values that only this run needs.
    pub fn new(executable: &Executable, args: &[Value], engine: Engine, memory_limit: usize) -> Run {
        Run::on(executable, &executable.arguments(args), engine, memory_limit)
    }

    /// A run that has taken no step yet. The arguments are not its own, so `memory_limit` (in bytes) leaves them out.
    ///
    /// # Panics
    /// If the arguments are not of the types of the parameters.
    pub fn on(executable: &Executable, args: &[Image], engine: Engine, memory_limit: usize) -> Run {
        let loaded = Arc::clone(&executable.0);
        let memory = Memory::new(&loaded.layouts, &loaded.params, args, loaded.code.frame_size, memory_limit);
        Run {
            loaded,
            engine,
            memory,
            pc: 0,
            charged: 0,
            granted: 0,
            starved: false,
            last_stretch: 0,
            effort: 0,
            background: None,
        }
    }

    /// Takes exactly `fuel` more steps, unless the run ends or runs out of memory sooner.
    pub fn resume(&mut self, fuel: u64) -> Status {
        self.resume_until(fuel, None)
    }

    /// Like [`Run::resume`], but also stops soon after `deadline`, even in the middle of a huge multiplication.
    pub fn resume_until(&mut self, fuel: u64, deadline: impl Into<Option<Instant>>) -> Status {
        if self.starved {
            return Status::OutOfMemory;
        }
        // No run lives to take this many steps, and the counters cannot overflow below it.
        self.granted = self.granted.saturating_add_unsigned(fuel).min(i64::MAX / 2);
        let loaded = Arc::clone(&self.loaded);
        let Err(status) = self.advance(&loaded, deadline.into());
        self.granted = self.granted.min(self.position());
        self.starved = status == Status::OutOfMemory;
        status
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.granted as u64
    }

    /// # Panics
    /// Unless the run is [`Status::Done`].
    pub fn result(&self) -> Value {
        assert!(self.is_done(), "the run is not done");
        // SAFETY: the run has halted, and verified code gives a result of its type.
        unsafe { self.memory.result(&self.loaded.layouts, self.loaded.result) }
    }

    /// The result as an argument for other runs, unless the system has no memory to compact it.
    ///
    /// # Panics
    /// Unless the run is [`Status::Done`].
    pub fn into_image(self) -> Option<Image> {
        assert!(self.is_done(), "the run is not done");
        // SAFETY: as for `result`.
        unsafe { self.memory.into_image(&self.loaded.layouts, self.loaded.result) }.ok()
    }

    /// The bytes that count against the limit, garbage and the collector's reserve included.
    pub fn memory_used(&self) -> usize {
        self.memory.used()
    }

    pub fn memory_limit(&self) -> usize {
        self.memory.limit
    }

    /// Takes effect when the run is next resumed.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.starved &= bytes <= self.memory.limit;
        self.memory.limit = bytes;
    }

    /// The steps that have really been executed.
    fn position(&self) -> i64 {
        self.charged + i64::from(self.loaded.code.uncharged[self.pc as usize])
    }

    fn is_done(&self) -> bool {
        matches!(self.loaded.code.ops[self.pc as usize], Op::Halt { .. }) && self.position() <= self.granted
    }

    fn advance(&mut self, loaded: &Arc<Loaded>, deadline: Option<Instant>) -> Result<std::convert::Infallible, Status> {
        if !self.is_done() {
            self.collector(loaded).reserve(0)?;
        }
        loop {
            self.execute(loaded);
            match &loaded.code.ops[self.pc as usize] {
                _ if self.is_done() => return Err(Status::Done),
                // The engine stopped only because its stretch was over.
                Op::Enter | Op::Loop if self.charged <= self.granted && !self.memory.stack_is_full() => {}
                _ if self.position() >= self.granted => return Err(Status::Paused),
                op => self.assist(loaded, op, deadline)?,
            }
            if self.effort >= STRETCH {
                self.effort = 0;
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    return Err(Status::TimedOut);
                }
            }
        }
    }

    /// Lets the engines go as far as they can, for at most a stretch.
    fn execute(&mut self, loaded: &Arc<Loaded>) {
        let fuel = (self.granted - self.charged).min(STRETCH as i64);
        let mut registers = self.memory.registers(self.pc, fuel);
        let native = match self.engine {
            Engine::Auto => loaded.native_if_hot(self.last_stretch),
            Engine::Interp => None,
            Engine::Jit => loaded.native(),
        };
        // SAFETY: the registers describe this run's memory, as this code left it at `pc`.
        unsafe { loaded.interpreter.run(&loaded.code, native, &mut registers) };
        self.memory.update(&registers);
        self.pc = registers.pc as Pc;
        self.charged += fuel - registers.fuel;
        self.last_stretch = (fuel - registers.fuel).max(0) as u64;
        self.effort += self.last_stretch;
    }

    /// Does the operation at which the engines stopped, or makes it possible for them.
    fn assist(&mut self, loaded: &Loaded, op: &Op, deadline: Option<Instant>) -> Result<(), Status> {
        match *op {
            Op::Enter => self.collector(loaded).grow_stack()?,
            Op::Alloc { ref fields, .. } => self.collector(loaded).empty_nursery(1 + fields.len(), 0)?,
            Op::Big { dst, ref value } => match i128::try_from(value) {
                Ok(value) => self.complete_wide(loaded, dst, value)?,
                Err(_) => {
                    self.collector(loaded).reserve_int(big::words(value))?;
                    self.effort += big::words(value) as u64;
                    self.complete(dst, value.clone());
                }
            },
            Op::Arith { op, dst, left, right } => {
                // SAFETY: the operands of arithmetic are live integers.
                match unsafe { self.memory.wide(left, right) }.and_then(|(left, right)| wide::apply(op, left, right)) {
                    Some(result) => self.complete_wide(loaded, dst, result)?,
                    None => {
                        let result = self.calculate(loaded, op, Source::Slot(left), right, deadline)?;
                        self.complete(dst, result);
                    }
                }
            }
            Op::Branch { test, left, right, target } => {
                // SAFETY: the engines stop at a branch only if it compares integers.
                let ordering = unsafe { self.compare(left, right) };
                self.pc = if test.holds(ordering) { target } else { self.pc + 1 };
            }
            _ => unreachable!("the engines do not stop at {op:?}"),
        }
        Ok(())
    }

    fn calculate(
        &mut self,
        loaded: &Loaded,
        op: Arith,
        left: Source,
        right: Source,
        deadline: Option<Instant>,
    ) -> Result<Int, Status> {
        // SAFETY: the operands of arithmetic are live integers.
        let cost = unsafe { Cost::of(op, &self.memory.int(left), &self.memory.int(right)) };
        self.collector(loaded).reserve_int(cost.words)?;
        self.effort = self.effort.saturating_add(cost.effort);
        // SAFETY: as above.
        let (left, right) = unsafe { (self.memory.int(left), self.memory.int(right)) };
        if self.background.is_none() {
            cost.check_memory()?;
            if cost.is_long() && deadline.is_some() {
                self.background = Background::start(op, left.as_ref().clone(), right.as_ref().clone());
            }
        }
        let Some(background) = &self.background else { return Ok(big::apply(op, &left, &right)?) };
        let result = background.wait(deadline).ok_or(Status::TimedOut)?;
        self.background = None;
        Ok(result?)
    }

    /// # Safety
    /// The operands are live integers.
    unsafe fn compare(&mut self, left: Slot, right: Source) -> Ordering {
        // SAFETY: the caller vouches for the operands.
        if let Some((left, right)) = unsafe { self.memory.wide(left, right) } {
            return left.cmp(&right);
        }
        // SAFETY: as above.
        let (left, right) = unsafe { (self.memory.int(Source::Slot(left)), self.memory.int(right)) };
        self.effort += big::words(&left) as u64;
        left.cmp(&right)
    }

    fn complete_wide(&mut self, loaded: &Loaded, dst: Slot, value: i128) -> Result<(), OutOfMemory> {
        self.collector(loaded).reserve_wide()?;
        self.memory.set_wide(dst, value);
        self.pc += 1;
        Ok(())
    }

    fn complete(&mut self, dst: Slot, value: Int) {
        self.memory.set_int(dst, value);
        self.pc += 1;
    }

    fn collector<'a>(&'a mut self, loaded: &'a Loaded) -> Collector<'a> {
        // SAFETY: the run is at `pc`.
        unsafe { self.memory.collector(&loaded.code.live[self.pc as usize]) }
    }
}
