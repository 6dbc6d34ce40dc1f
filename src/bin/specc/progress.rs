//! The line that shows on a terminal during long work.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use specc::Progress;

use crate::report::{Style, counted, described, say};

/// Work that is done sooner than this shows nothing.
const DELAY: Duration = Duration::from_millis(300);
const REFRESH: Duration = Duration::from_millis(100);

/// It clears itself when it is dropped.
pub struct ProgressLine {
    started: Instant,
    /// When it is next drawn, unless it never is.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
    is_quiet: bool,
}

impl ProgressLine {
    pub fn new(style: Style) -> ProgressLine {
        let started = Instant::now();
        ProgressLine {
            started,
            due: (!style.quiet && std::io::stderr().is_terminal()).then(|| started + DELAY),
            bar: None,
            is_quiet: style.quiet,
        }
    }

    pub fn show(&mut self, message: impl FnOnce() -> String) {
        let Some(due) = self.due.as_mut().filter(|due| Instant::now() >= **due) else { return };
        *due = Instant::now() + REFRESH;
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid");
            let bar = ProgressBar::new_spinner().with_style(style).with_elapsed(self.started.elapsed());
            bar.enable_steady_tick(REFRESH);
            bar
        });
        bar.set_message(message());
    }

    /// A line that stays, above the one that shows the progress.
    pub fn say(&self, line: &str) {
        match &self.bar {
            Some(bar) => bar.println(line),
            None if self.is_quiet => {}
            None => say(line),
        }
    }

    pub fn show_run(&mut self, Progress { steps, running, searching }: Progress) {
        self.show(|| {
            let program = running.map_or("the spec".to_owned(), described);
            let search = if searching { ", searching for a faster one" } else { "" };
            format!("running {program}{search}: {}", counted(steps, "step"))
        });
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
