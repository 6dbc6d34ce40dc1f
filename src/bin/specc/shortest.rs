//! The command that looks for short programs.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use serde_json::json;
use specc::{Error, File, Limits, Result, SearchProgress};

use crate::arguments::Shortest;
use crate::outputs::{refuse_overwriting, write};
use crate::progress::ProgressLine;
use crate::report::{Report, Style, counted};
use crate::sources::open;
use crate::watchdog::Watchdog;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// As a shell reports it.
const KILLED_BY_INTERRUPT: i32 = 130;

pub fn shortest(command: &Shortest, style: Style) -> Result<Report> {
    let deadline = Instant::now().checked_add(command.budget).ok_or_else(|| Error::new("the budget is too long"))?;
    let watchdog = Watchdog::over_proofs(&command.limits, style);
    let file = open(&command.target.file, style)?;
    let function = file.function(command.target.function.as_deref())?;
    refuse_overwriting(&file.paths(), &command.output.iter().chain(&command.cert).collect::<Vec<_>>())?;

    // The first Ctrl-C ends the search with what it has, and a second one the command.
    let interrupt = || {
        if INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(KILLED_BY_INTERRUPT);
        }
    };
    ctrlc::set_handler(interrupt).map_err(|reason| Error::new(reason.to_string()))?;
    let limits = Limits { deadline: Some(deadline), interrupt: Some(&INTERRUPTED), ..Limits::default() };

    let (name, spec_bits) = (function.name(), function.bits());
    let mut bounds = vec![spec_bits];
    let shortest = {
        let mut line = ProgressLine::new(style);
        let bound = |bits, how: &str| format!("K''({name}) <= {}  {how}", counted(bits, "bit"));
        line.say(&bound(spec_bits, "as written"));
        function.shortest_within(limits, &mut |SearchProgress { stage, latest }| {
            if let Some(latest) = latest.filter(|it| Some(&it.lengths().program) < bounds.last()) {
                bounds.push(latest.lengths().program);
                let step = latest.description.derivation.last().and_then(|step| step.split(':').next());
                line.say(&bound(latest.lengths().program, &format!("by {}", step.unwrap_or_default())));
            }
            line.show(|| stage.to_owned());
        })?
    };
    drop(watchdog);

    let source = shortest.as_ref().map_or_else(|| file.module().standalone(&[]), |it| it.description.source.clone());
    let mut report = Report::new(json!({
        "status": if shortest.is_some() { "improved" } else { "unimproved" },
        "bits": bounds.last(),
        "spec_bits": spec_bits,
        "bounds": bounds,
        "source": source,
        "derivation": shortest.as_ref().map(|it| &it.description.derivation),
    }));
    report.text = shortest
        .as_ref()
        .map_or(format!("no shorter program was found for `{name}`"), |it| it.description.derived.clone());
    match &command.output {
        Some(path) if path.extension().is_some_and(|extension| extension == "spec") => write(path, source.as_bytes())?,
        Some(path) => {
            let mut binary = File::parse(&path.display().to_string(), &source)?.build()?;
            binary.entries.iter_mut().for_each(|entry| entry.is_spec = entry.name == name);
            write(path, &binary.to_bytes())?;
        }
        None => {}
    }
    match (&command.cert, &shortest) {
        (Some(path), Some(shortest)) => write(path, shortest.certificate())?,
        (Some(path), None) => report.remarks.push(format!("note: {} was not written", path.display())),
        (None, _) => {}
    }
    Ok(report)
}
