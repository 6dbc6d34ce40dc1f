//! Enforces the limits on what no engine meters: reading input, searching for proofs, printing a huge number.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use specc::{Error, Limit, Limits};

use crate::arguments::LimitFlags;
use crate::report::{Exit, Report, Style};

const POLL: Duration = Duration::from_millis(20);

/// The engines get this long to notice a deadline, since they can tell how far they got.
const GRACE: Duration = Duration::from_millis(300);

/// Memory beyond the limit for specc itself, and for the input and the result outside the run.
const OVERHEAD: usize = 128 << 20;

/// While it lives, the process ends with a report if it goes clearly past a limit.
pub struct Watchdog {
    on_duty: Arc<Mutex<bool>>,
}

impl Watchdog {
    pub fn start(deadline: Option<Instant>, memory: Option<usize>, style: Style) -> Watchdog {
        let on_duty = Arc::new(Mutex::new(deadline.is_some() || memory.is_some()));
        let watchdog = Watchdog { on_duty: on_duty.clone() };
        if deadline.is_some() || memory.is_some() {
            std::thread::spawn(move || {
                // The lock is held while reporting, so that the command cannot report as well.
                while let Ok(guard) =
                    on_duty.lock().map_err(drop).and_then(|guard| if *guard { Ok(guard) } else { Err(()) })
                {
                    if let Some(limit) = exceeded(deadline, memory) {
                        Report::from(Error::Limit(limit)).print(style);
                        std::process::exit(Exit::Limit as i32);
                    }
                    drop(guard);
                    std::thread::sleep(POLL);
                }
            });
        }
        watchdog
    }

    /// The time starts now. Nothing else meters the memory of the prover, so the default limit applies here too.
    pub fn over_proofs(flags: &LimitFlags, style: Style) -> Watchdog {
        let deadline = flags.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Watchdog::start(deadline, Some(flags.max_memory.unwrap_or_else(|| Limits::default().memory)), style)
    }
}

fn exceeded(deadline: Option<Instant>, memory: Option<usize>) -> Option<Limit> {
    if deadline.is_some_and(|deadline| deadline.elapsed() > GRACE) {
        return Some(Limit::Time);
    }
    let most = memory?.saturating_add(memory? / 4).saturating_add(OVERHEAD);
    (memory_stats::memory_stats()?.physical_mem > most).then_some(Limit::Memory)
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Ok(mut on_duty) = self.on_duty.lock() {
            *on_duty = false;
        }
    }
}
