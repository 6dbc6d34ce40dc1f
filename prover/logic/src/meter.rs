//! Counts the search's work in ticks, so that its verdicts do not depend on the clock.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use specc_kernel::Rejection;

use crate::Logic;

/// Roughly the ticks in a millisecond, for writing budgets.
pub const MILLISECOND: u64 = 250_000;

const TICKS_PER_KERNEL_WORK: u64 = 24;
const TICKS_BETWEEN_REPORTS: u64 = 4_096;

/// Why an attempt ended early.
#[derive(Debug)]
pub enum Stop {
    /// The monitor ended the whole search.
    Cancelled,
    /// An enclosing [`Logic::within`] ran out of ticks.
    Exhausted,
    /// The attempt outgrew a limit of the kernel or of the search.
    Refused(String),
    /// The search has a bug: it panicked, or wrote source that does not compile.
    Fault(String),
}

/// All that a user is told of a fault in the search.
pub const FAULT: &str = "an attempt ended in an internal error, which is a bug in specc";

pub type Result<T> = std::result::Result<T, Stop>;

impl From<Rejection> for Stop {
    fn from(rejection: Rejection) -> Stop {
        Stop::Refused(rejection.0)
    }
}

impl Stop {
    /// What to tell the user, unless it is only that time ran out.
    pub fn reason(self) -> Option<String> {
        match self {
            Stop::Cancelled | Stop::Exhausted => None,
            Stop::Refused(reason) => Some(reason),
            Stop::Fault(fault) => Some(excuse(&fault)),
        }
    }
}

pub fn refuse<T>(reason: &str) -> Result<T> {
    Err(Stop::Refused(reason.to_owned()))
}

pub trait OrRefuse<T> {
    /// The value, without which the attempt ends for this reason.
    fn or_refuse(self, reason: &str) -> Result<T>;
}

impl<T> OrRefuse<T> for Option<T> {
    fn or_refuse(self, reason: &str) -> Result<T> {
        self.map_or_else(|| refuse(reason), Ok)
    }
}

/// The search is not trusted, so a panic in one part of it need not cost the others, or the answer.
pub fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Stop::Fault("it panicked".to_owned())))
}

/// The note for a fault. A build with debug assertions, such as that of the tests, does not go on after one.
pub fn excuse(fault: &str) -> String {
    trace!("fault: {fault}");
    debug_assert!(false, "{FAULT}: {fault}");
    FAULT.to_owned()
}

pub struct Meter<'m> {
    report: &'m dyn Fn(u64) -> ControlFlow<()>,
    outside_kernel: Cell<u64>,
    reported: Cell<u64>,
    deadline: Cell<u64>,
    is_watched: Cell<bool>,
}

impl<'m> Meter<'m> {
    pub fn new(report: &'m dyn Fn(u64) -> ControlFlow<()>) -> Meter<'m> {
        let (deadline, is_watched) = (Cell::new(u64::MAX), Cell::new(true));
        Meter { report, outside_kernel: Cell::new(0), reported: Cell::new(0), deadline, is_watched }
    }
}

impl Logic<'_> {
    pub fn ticks(&self) -> u64 {
        self.meter.outside_kernel.get() + self.work() * TICKS_PER_KERNEL_WORK
    }

    /// What the innermost [`within`](Self::within) has left.
    pub fn ticks_left(&self) -> u64 {
        self.meter.deadline.get().saturating_sub(self.ticks())
    }

    /// Records work at a place that cannot stop. The next [`tick`](Self::tick) settles it.
    pub fn charge(&self, ticks: usize) {
        self.meter.outside_kernel.set(self.meter.outside_kernel.get() + ticks as u64);
    }

    pub fn tick(&self, ticks: usize) -> Result<()> {
        self.charge(ticks);
        let (meter, now) = (&self.meter, self.ticks());
        if now - meter.reported.get() >= TICKS_BETWEEN_REPORTS
            && (meter.report)(now - meter.reported.replace(now)).is_break()
            && meter.is_watched.get()
        {
            return Err(Stop::Cancelled);
        }
        if now > meter.deadline.get() { Err(Stop::Exhausted) } else { Ok(()) }
    }

    /// Makes an attempt that counts as failed if it needs more than `ticks` or outgrows a limit.
    pub fn within<T>(&self, ticks: u64, attempt: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
        let outer = self.narrow_deadline(ticks);
        let outcome = attempt();
        self.restore_deadline(outer, outcome)
    }

    /// Does work whose result is kept, and which therefore has limits of its own.
    pub fn apart<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let (outer, start) = (self.meter.deadline.replace(u64::MAX), self.ticks());
        let outcome = work();
        self.meter.deadline.set(outer.saturating_add(self.ticks() - start));
        outcome
    }

    /// Does a little work that the monitor cannot cut off, such as putting a verdict into words.
    pub fn unwatched<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let was_watched = self.meter.is_watched.replace(false);
        let outcome = self.apart(work);
        self.meter.is_watched.set(was_watched);
        outcome
    }

    /// The first half of [`within`](Self::within), for attempts that change the logic. Returns the old deadline.
    pub fn narrow_deadline(&self, ticks: u64) -> u64 {
        let deadline = &self.meter.deadline;
        deadline.replace(deadline.get().min(self.ticks().saturating_add(ticks)))
    }

    pub fn restore_deadline<T>(&self, outer: u64, outcome: Result<Option<T>>) -> Result<Option<T>> {
        self.meter.deadline.set(outer);
        match outcome {
            Err(Stop::Exhausted) if self.ticks() <= outer => trace!("out of ticks"),
            Err(Stop::Refused(reason)) => trace!("refused: {reason}"),
            other => return other,
        }
        Ok(None)
    }
}
