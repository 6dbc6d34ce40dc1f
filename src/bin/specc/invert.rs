//! The command that runs Levin search.

use std::time::{Duration, Instant};

use serde_json::json;
use specc::{Aim, Inversion, Limit, Result};

use crate::arguments::Invert;
use crate::progress::ProgressLine;
use crate::report::{Exit, Report, Style, abridged, counted, flag, status};
use crate::sources::open;
use crate::watchdog::Watchdog;

const USUAL_BUDGET: Duration = Duration::from_secs(60);
const USUAL_BUDGET_TO_MAXIMIZE: Duration = Duration::from_secs(5);

pub fn invert(command: &Invert, style: Style) -> Result<Report> {
    let mut reading = command.machine.reading(command.text);
    let _watchdog = Watchdog::start(reading.limits.deadline, command.machine.max_memory, style);
    let usual = if command.maximize { USUAL_BUDGET_TO_MAXIMIZE } else { USUAL_BUDGET };
    let budget = command.budget.or(command.machine.timeout).unwrap_or(usual);
    reading.limits.deadline = reading.limits.deadline.into_iter().chain(Instant::now().checked_add(budget)).min();

    let aim = match command.value.as_deref().map(str::trim_start) {
        Some(value) if !command.maximize => Aim::Equal(value),
        enough => Aim::Maximize(enough),
    };
    let (mut line, mut score) = (ProgressLine::new(style), None);
    let mut show = |Inversion { best, steps, phase, .. }: &Inversion| {
        if let Some(best) = best.as_ref().filter(|best| best.score > score) {
            score.clone_from(&best.score);
            line.say(&format!(
                "{:>12}  at {}",
                abridged(&best.score.clone().unwrap_or_default().to_string()),
                abridged(&best.input)
            ));
        }
        line.show(|| format!("running programs of up to {phase} bits: {}", counted(*steps, "step")));
    };
    let Inversion { best, stopped_by, steps, phase, runs, long_runs } =
        open(&command.target.file, style)?.invert(command.target.function.as_deref(), aim, &reading, &mut show)?;

    let mut report = Report::new(json!({
        "status": status(stopped_by.filter(|_| best.is_none())),
        "result": best.as_ref().map(|it| &it.input),
        "score": best.as_ref().and_then(|it| it.score.as_ref()).map(ToString::to_string),
        "source": best.as_ref().map(|it| &it.source),
        "bits": best.as_ref().map(|it| it.bits),
        "steps": steps,
        "phase": phase,
        "runs": runs,
        "long_runs": long_runs,
    }));
    let effort = format!("{} in {} of programs of up to {phase} bits", counted(steps, "step"), counted(runs, "run"));
    match (best, stopped_by.unwrap_or(Limit::Time)) {
        (Some(best), _) => {
            report.remarks.push(format!(
                "made by this program of {}:\n{}",
                counted(best.bits.into(), "bit"),
                best.source.trim_end()
            ));
            Ok(report.with_remark(effort).with_text(best.input))
        }
        (None, limit) => {
            let flag = if limit == Limit::Time && Some(budget) != command.machine.timeout {
                "see --budget"
            } else {
                flag(limit)
            };
            Ok(report.with_remark(format!("{limit} after {effort} ({flag})")).with_exit(Exit::Limit))
        }
    }
}
