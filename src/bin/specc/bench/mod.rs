//! The command `bench`: a spec against its derived program, as a table and as pictures.

mod page;
mod plot;

use std::time::{Duration, Instant};

use serde_json::{Value as Json, json};
use specc::{Cost, Error, Measurement, Result};

use crate::arguments::Bench;
use crate::outputs::{refuse_overwriting, write};
use crate::progress::ProgressLine;
use crate::report::{Exit, Report, Style, described, grouped, status};
use crate::sources::open;
use crate::watchdog::Watchdog;

/// For each run, where neither fuel nor time is limited.
const USUAL_TIME: Duration = Duration::from_secs(2);

const COLUMNS: [&str; 6] = ["n", "spec steps", "spec time", "derived steps", "derived time", "proved bound"];

pub fn bench(command: &Bench, style: Style) -> Result<Report> {
    let file = open(&command.target.file, style)?;
    let spec = file.function(command.target.function.as_deref())?;
    let arguments: Vec<_> = command.arguments.iter().map(|argument| argument.trim_start()).collect();
    let data = arguments.iter().filter_map(|argument| Some(argument.strip_prefix('@')?.into()));
    refuse_overwriting(&[file.paths(), data.collect()].concat(), &command.output.iter().collect::<Vec<_>>())?;
    if arguments.contains(&"@-") {
        return Err(Error::with_help("standard input cannot be read once for each size", "save it as a file"));
    }

    let (_watchdog, mut line) = (Watchdog::start(None, command.machine.max_memory, style), ProgressLine::new(style));
    let specc::Reading { engine, limits, .. } = command.machine.reading(false);
    let time = command.machine.timeout.or((limits.fuel == u64::MAX).then_some(USUAL_TIME));
    let mut bench = specc::Bench { spec: &spec, speedup: None, arguments: &arguments, engine, limits, time };
    // A mistake in the arguments shows before the search, and not after it.
    specc::Bench { limits: specc::Limits { fuel: 0, ..limits }, ..bench }.measure(command.sizes.0[0], None)?;
    let plan = command.search.plan(&command.target, false);
    let deadline = Instant::now().checked_add(command.budget);
    let best = spec.search(&plan, deadline, &mut |it| line.show(|| it.stage.to_owned()))?.best;
    bench.speedup = best.as_deref();

    let (mut rows, mut remarks) = (Vec::new(), Vec::new());
    for &n in &command.sizes.0 {
        line.show(|| format!("measuring at n = {}", grouped(n)));
        match bench.measure(n, rows.last()) {
            Ok(Some(row)) => rows.push(row),
            Ok(None) => break,
            Err(Error::Limit(limit)) if !rows.is_empty() => {
                remarks.push(format!("note: {limit} in working out the arguments for n = {}", grouped(n)));
                break;
            }
            Err(error) => return Err(error),
        }
    }
    remarks.push(match &best {
        Some(best) => format!("derived: {}, proved equal to `{}`", described(best), spec.name()),
        None => format!("no faster program was found for `{}`", spec.name()),
    });
    let faults: Vec<_> = rows.iter().filter(|row| !row.is_as_proved).collect();
    remarks.extend(faults.iter().map(|row| format!("error: at n = {} the runs contradict the proof", row.n)));

    if let Some(path) = &command.output {
        let title = format!("{}({})", spec.name(), arguments.join(", "));
        let text = if path.extension().is_some_and(|extension| extension == "svg") {
            plot::steps(&title, &rows)
        } else {
            page::page(&title, &file.module().standalone(&[]), best.as_deref(), &rows)
        };
        write(path, text.as_bytes())?;
    }
    let json = json!({
        "status": if best.is_some() { "improved" } else { "unimproved" },
        "complexity": best.as_ref().map(|best| &best.description.complexity),
        "agree": faults.is_empty(),
        "rows": rows.iter().map(row_json).collect::<Vec<_>>(),
    });
    Ok(Report { exit: if faults.is_empty() { Exit::Done } else { Exit::Negative }, json, text: table(&rows), remarks })
}

fn row_json(row: &Measurement) -> Json {
    let run = |cost: Cost| {
        let (steps, seconds) = cost.ok().map(|(steps, time)| (steps, time.as_secs_f64())).unzip();
        json!({ "status": status(cost.err()), "steps": steps, "seconds": seconds })
    };
    let bound = row.bound.as_ref().map(ToString::to_string);
    json!({ "n": row.n, "spec": row.spec.map(run), "derived": row.derived.map(run), "bound": bound })
}

/// What stands under each of [`COLUMNS`].
fn cells(row: &Measurement) -> [String; 6] {
    let [[spec_steps, spec_time], [steps, time]] = [row.spec, row.derived].map(|cost| match cost {
        Some(Ok((steps, time))) => [grouped(steps), format!("{time:.1?}")],
        Some(Err(limit)) => [limit.to_string(), String::new()],
        None => Default::default(),
    });
    [grouped(row.n), spec_steps, spec_time, steps, time, row.bound.as_ref().map(grouped).unwrap_or_default()]
}

fn table(rows: &[Measurement]) -> String {
    let lines: Vec<_> = [COLUMNS.map(str::to_owned)].into_iter().chain(rows.iter().map(cells)).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let aligned = |line: &[String; 6]| {
        let cells = line.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}  ", width(column)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    lines.iter().map(aligned).collect()
}

/// Text that stays text, in an element or an attribute of HTML or SVG.
fn escaped(text: &str) -> String {
    let text = text.replace(|it: char| it.is_control() && !it.is_whitespace(), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
