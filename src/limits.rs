//! Limits on fuel, time and memory.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use specc_jit::Image;

/// The default limit on memory, on a machine that has twice as much.
const USUAL_MEMORY: u64 = 8 << 30;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most steps that a run may take. Arguments and `requires` take none.
    pub fuel: u64,
    pub deadline: Option<Instant>,
    /// In bytes.
    pub memory: usize,
    /// Setting this ends a run soon, as if its time were up.
    pub interrupt: Option<&'static AtomicBool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Time,
    Memory,
}

impl Default for Limits {
    /// Only memory is limited: to 8 GiB, or half of what the machine has.
    fn default() -> Limits {
        let memory = machine_memory().map_or(USUAL_MEMORY, |bytes| (bytes / 2).min(USUAL_MEMORY));
        Limits {
            fuel: u64::MAX,
            deadline: None,
            interrupt: None,
            memory: usize::try_from(memory).unwrap_or(usize::MAX),
        }
    }
}

impl Limits {
    /// What is left for the runs that share these arguments.
    pub(crate) fn beside(&self, args: &[Image]) -> Limits {
        Limits { memory: self.memory.saturating_sub(args.iter().map(Image::bytes).sum()), ..*self }
    }

    pub(crate) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The deadline, or `moment` if that comes first.
    pub(crate) fn no_later_than(&self, moment: Instant) -> Instant {
        self.deadline.map_or(moment, |deadline| deadline.min(moment))
    }
}

/// What Linux says that the machine has, or the container if that is less.
fn machine_memory() -> Option<u64> {
    let number = |path, prefix| {
        std::fs::read_to_string(path).ok()?.strip_prefix(prefix)?.split_whitespace().next()?.parse::<u64>().ok()
    };
    let installed = number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    installed.into_iter().chain(number("/sys/fs/cgroup/memory.max", "")).min()
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::Fuel => "out of fuel",
            Limit::Time => "out of time",
            Limit::Memory => "out of memory",
        })
    }
}

impl std::error::Error for Limit {}
