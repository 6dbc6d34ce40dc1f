//! Puts one line in the place of the report of a panic.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use specc::{Error, Limit};
use specc_prover::FAULT;

use crate::report::Report;

/// What `dashu` panics with when the system has no memory for it.
const NO_MEMORY: &str = "out of memory";

static HAS_FAULT: AtomicBool = AtomicBool::new(false);

/// The search gets over a panic of its own, on whichever thread, and that is noted. Any other ends the command.
pub fn contained(command: impl FnOnce() -> Report) -> Report {
    let usual = panic::take_hook();
    let shows_all = cfg!(any(debug_assertions, panic = "abort")) || std::env::var_os("SPECC_TRACE").is_some();
    panic::set_hook(Box::new(move |panic| {
        HAS_FAULT.fetch_or(panic.payload_as_str() != Some(NO_MEMORY), Relaxed);
        if shows_all {
            usual(panic);
        }
    }));
    let report = panic::catch_unwind(AssertUnwindSafe(command));
    let has_fault = HAS_FAULT.load(Relaxed);
    debug_assert!(!has_fault, "no test gets over a fault");
    match report {
        Ok(report) if has_fault && !report.remarks.iter().any(|remark| remark.contains(FAULT)) => {
            report.with_remark(format!("note: {FAULT}"))
        }
        Ok(report) => report,
        Err(_) if has_fault => {
            Error::with_help("an internal error, which is a bug in specc", "SPECC_TRACE=1 shows where it is").into()
        }
        Err(_) => Error::Limit(Limit::Memory).into(),
    }
}
