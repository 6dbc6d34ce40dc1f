//! Says so when a run goes on with nothing left to speed it up.

use std::time::{Duration, Instant};

use specc::{Call, Gain, Lanes, Options, Progress};

use crate::progress::ProgressLine;
use crate::report::{Style, counted};

/// A run that is done sooner than this needs no warning.
const DELAY: Duration = Duration::from_millis(500);

/// The progress line of a run of M, and the note that it may get once.
pub struct Outlook<'a> {
    line: ProgressLine,
    options: &'a Options,
    /// Until the run has been judged.
    started: Option<Instant>,
}

impl<'a> Outlook<'a> {
    pub fn new(options: &'a Options, style: Style) -> Outlook<'a> {
        // The exhaustive lane has no end, and whoever runs it alone waits for it.
        let is_wanted = !style.quiet && options.lanes != Lanes::Exhaustive;
        Outlook { line: ProgressLine::new(style), options, started: is_wanted.then(Instant::now) }
    }

    /// `subject` is what the user calls the function of the call.
    pub fn show(&mut self, call: &Call, subject: &str, progress: Progress) {
        self.line.show_run(progress);
        let Progress { running, searching, .. } = progress;
        let Some(started) = self.started.take_if(|it| !searching && it.elapsed() >= DELAY) else { return };
        let exception = match running.map(|speedup| call.function().compare(speedup)) {
            None => "",
            Some(Ok(comparison)) if comparison.gain != Gain::Growth => ", but for a constant factor",
            Some(_) => return,
        };
        let seconds = call.estimate_seconds(running, self.options.engine);
        let time = match seconds.filter(|&seconds| seconds > started.elapsed().as_secs_f64()) {
            Some(seconds) => format!(", and to judge by smaller inputs the run may take {}", roughly(seconds)),
            None => String::new(),
        };
        self.line.say(&format!(
            "note: no faster program was found for {subject}{exception}{time}; try a smaller input, add a `candidate`, \
             or see what stood in the way with `specc optimize`"
        ));
    }
}

fn roughly(seconds: f64) -> String {
    const YEAR: f64 = 365.0 * 86_400.0;
    const UNITS: [(f64, &str); 4] = [(YEAR, "year"), (86_400.0, "day"), (3_600.0, "hour"), (60.0, "minute")];
    if seconds > 1_000.0 * YEAR {
        return "over a thousand years".to_owned();
    }
    let (length, unit) = UNITS.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "second"));
    format!("about {}", counted((seconds / length).ceil() as u64, unit))
}
