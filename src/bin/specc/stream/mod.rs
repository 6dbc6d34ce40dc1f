//! The command that follows an input as it grows.

mod lines;

use std::io::{self, BufWriter, Write};

use serde_json::{Value as Json, json};
use specc::{Error, Function, Limits, Result, Stream};

use crate::arguments;
use crate::printer::{Printed, Printer};
use crate::report::{Report, Style, counted, described, grouped};
use crate::running::say_notes;
use crate::sources::open_to_run;
use crate::watchdog::Watchdog;
use lines::{INPUT, Lines};

/// Results are written in batches, but never held back while specc waits or works.
struct Output {
    buffer: BufWriter<io::Stdout>,
    failure: Option<io::Error>,
    results: u64,
}

pub fn stream(command: &arguments::Stream, style: Style) -> Result<Report> {
    let reading = command.machine.reading(false);
    let _watchdog = Watchdog::start(reading.limits.deadline, command.machine.max_memory, style);
    let function = open_to_run(&command.target, style)?;
    let store = command.scheduling.search.store(&command.target);
    let mut stream = function.stream(&command.scheduling.options(store, reading))?;
    let writer = command.format.chosen().map(|format| stream.writer(format)).transpose()?;
    let mut printer = Printer::with(&function, writer, reading.limits, style);
    let mut output = Output { buffer: BufWriter::with_capacity(1 << 16, io::stdout()), failure: None, results: 0 };
    let outcome = follow(&mut printer, &mut stream, &mut output, command.take, &reading.limits, style);
    output.flush();
    let mut report = match (output.failure, outcome) {
        // A reader that has seen enough and left is no failure.
        (Some(failure), _) if failure.kind() == io::ErrorKind::BrokenPipe => Report::new(Json::Null),
        (Some(failure), _) => Error::new(format!("cannot write the result: {failure}")).into(),
        (None, Ok(())) => Report::new(Json::Null).with_remark(summary(&function, &stream, output.results)),
        (None, Err(error)) => error.into(),
    };
    if let Some(steps) = report.json.get_mut("steps") {
        *steps = json!(stream.steps().total());
    }
    // The process is about to end, which frees a long input faster than walking through it.
    std::mem::forget(stream);
    Ok(report)
}

fn follow(
    printer: &mut Printer,
    stream: &mut Stream,
    output: &mut Output,
    take: Option<u64>,
    limits: &Limits,
    style: Style,
) -> Result<()> {
    let mut lines = Lines::new();
    while take.is_none_or(|take| output.results < take) {
        if !lines.is_ready() {
            output.flush();
        }
        if output.failure.is_some() {
            return Ok(());
        }
        let result = if stream.takes_elements() {
            let Some((number, line)) = lines.next(limits.memory)? else { break };
            let result = stream.read_line((INPUT, number), &line, &mut |_| output.flush());
            say_notes(&stream.notes(INPUT));
            let Some(result) = result? else { continue };
            result
        } else {
            stream.next_value(&mut |_| {})?
        };
        let Printed { text, formatted } = printer.print(&result)?;
        if style.json {
            let program = if stream.running().is_some() { "derived" } else { "spec" };
            let formatted = formatted.map_or(String::new(), |it| format!(r#","formatted":{}"#, json!(it)));
            output.line(&format!(r#"{{"result":{},"program":"{program}"{formatted}}}"#, json!(text)));
        } else {
            output.line(text.strip_suffix('\n').unwrap_or(&text));
        }
    }
    stream.end(INPUT).map(|()| say_notes(&stream.notes(INPUT)))
}

fn summary(function: &Function, stream: &Stream, results: u64) -> String {
    let program = match stream.running() {
        None => format!("`{}` as written", function.name()),
        Some((speedup, is_incremental)) => {
            let kind = if is_incremental { "an incremental program".to_owned() } else { described(speedup) };
            format!("{kind}, proved equal to `{}`", function.name())
        }
    };
    format!("{} in {} steps, the last by {program}", counted(results, "result"), grouped(stream.steps().total()))
}

impl Output {
    fn line(&mut self, text: &str) {
        self.results += 1;
        self.failure = self.failure.take().or_else(|| writeln!(self.buffer, "{text}").err());
    }

    fn flush(&mut self) {
        self.failure = self.failure.take().or_else(|| self.buffer.flush().err());
    }
}
