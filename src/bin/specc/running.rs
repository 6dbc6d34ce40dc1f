//! The commands that run code: `run`, `compare` and `eval`.

use std::mem::ManuallyDrop;

use serde_json::json;
use specc::{Call, Engine, Error, Format, Function, Limit, Options, Outcome, PlainOutcome, Reading, Result, Value};

use crate::arguments::{Compare, Eval, Input, MachineFlags, Run};
use crate::outlook::Outlook;
use crate::printer::{Printed, Printer};
use crate::progress::ProgressLine;
use crate::report::{Exit, Report, Style, counted, described, flag, grouped, say, status};
use crate::sources::{open, open_to_run};
use crate::watchdog::Watchdog;

pub fn run(command: &Run, style: Style) -> Result<Report> {
    let store = if command.plain { None } else { command.scheduling.store_for_run(&command.input.target) };
    let options = |reading| command.scheduling.options(store, reading);
    with_call(&command.input, command.format.chosen(), (&command.machine, options), style, |printer, call, options| {
        // The process is about to end, which frees a large result faster than walking through it.
        if command.plain {
            let mut line = ProgressLine::new(style);
            let outcome = call.run_plain(options.engine, &options.limits, &mut |it| line.show_run(it));
            return plain_report(printer, &ManuallyDrop::new(outcome));
        }
        let (mut outlook, subject) = (Outlook::new(options, style), format!("`{}`", call.function().name()));
        report(printer, &ManuallyDrop::new(call.run(options, &mut |it| outlook.show(call, &subject, it))))
    })
}

pub fn compare(command: &Compare, style: Style) -> Result<Report> {
    let options = |reading: Reading| reading.options();
    with_call(&command.input, None, (&command.machine, options), style, |printer, call, &Options { limits, .. }| {
        let mut line = ProgressLine::new(style);
        let [interp, jit] =
            [Engine::Interp, Engine::Jit].map(|engine| call.run_plain(engine, &limits, &mut |it| line.show_run(it)));
        // Time alone falls differently on the two, and says nothing about whether they agree.
        let late = [&interp, &jit].into_iter().find(|outcome| outcome.result == Err(Limit::Time));
        let agree = late.is_none().then(|| (&interp.result, interp.steps) == (&jit.result, jit.steps));

        let shown = late.unwrap_or(&interp);
        let mut report = ending(printer, &shown.result, shown.steps)?;
        report.json["agree"] = json!(agree);
        report.text += &format!("\n\n{:8}{:>20}{:>12}\n", "engine", "steps", "seconds");
        for (name, PlainOutcome { steps, time, .. }) in [("interp", &interp), ("jit", &jit)] {
            report.json[name] = json!({ "steps": steps, "seconds": time.as_secs_f64() });
            report.text += &format!("{name:8}{:>20}{:>12.6}\n", grouped(steps), time.as_secs_f64());
        }
        report.text = report.text.trim_start().to_owned();
        Ok(if agree == Some(false) {
            report.with_remark("the engines disagree").with_exit(Exit::Negative)
        } else {
            report
        })
    })
}

pub fn eval(command: &Eval, style: Style) -> Result<Report> {
    let reading = command.machine.reading(false);
    let _watchdog = Watchdog::start(reading.limits.deadline, command.machine.max_memory, style);
    let file = open(&command.file, style)?;
    evaluate(file.module(), command.expression.trim_start(), command.format.chosen(), &reading, style)
}

pub fn evaluate(
    module: &specc_lang::Module,
    expression: &str,
    format: Option<Format>,
    reading: &Reading,
    style: Style,
) -> Result<Report> {
    let function = Function::expression(module, expression)?;
    let mut printer = Printer::new(&function, format, reading.limits, style)?;
    let mut line = ProgressLine::new(style);
    let outcome =
        function.call(&[""; 0], reading)?.run_plain(reading.engine, &reading.limits, &mut |it| line.show_run(it));
    plain_report(&mut printer, &outcome)
}

fn with_call(
    input: &Input,
    format: Option<Format>,
    (machine, options): (&MachineFlags, impl FnOnce(Reading) -> Options),
    style: Style,
    job: impl FnOnce(&mut Printer, &Call, &Options) -> Result<Report>,
) -> Result<Report> {
    let reading = machine.reading(input.text);
    let _watchdog = Watchdog::start(reading.limits.deadline, machine.max_memory, style);
    let function = open_to_run(&input.target, style)?;
    let mut printer = Printer::new(&function, format, reading.limits, style)?;
    let arguments: Vec<_> = input.arguments.iter().map(|argument| argument.trim_start()).collect();
    let (options, subject) = (options(reading), format!("the `requires` of `{}`", function.name()));
    let mut outlook = Outlook::new(&options, style);
    let call = function.call_under(&arguments, &reading, &options, &mut |call, it| outlook.show(call, &subject, it))?;
    drop(outlook);
    say_notes(call.notes());
    job(&mut printer, &call, &options)
}

/// They are about the input, so `--quiet` does not hide them.
pub fn say_notes(notes: &[String]) {
    notes.iter().for_each(|note| say(&format!("note: {note}")));
}

/// The result, or the limit that stood in its way.
fn ending(printer: &mut Printer, result: &std::result::Result<Value, Limit>, steps: u64) -> Result<Report> {
    let report =
        |limit, text: Option<&str>| Report::new(json!({ "status": status(limit), "result": text, "steps": steps }));
    match result.as_ref().map_err(|&limit| limit.into()).and_then(|value| printer.print(value)) {
        Ok(Printed { text, formatted }) => {
            let mut report = report(None, Some(&text)).with_text(text);
            if let Some(formatted) = formatted {
                report.json["formatted"] = json!(formatted);
            }
            Ok(report)
        }
        Err(Error::Limit(limit)) => Ok(report(Some(limit), None)
            .with_remark(format!("{limit} after {} ({})", counted(steps, "step"), flag(limit)))
            .with_exit(Exit::Limit)),
        Err(error) => Err(error),
    }
}

fn plain_report(printer: &mut Printer, PlainOutcome { result, steps, time }: &PlainOutcome) -> Result<Report> {
    let mut report = ending(printer, result, *steps)?;
    report.json["seconds"] = json!(time.as_secs_f64());
    report.remarks.extend(result.is_ok().then(|| format!("{} in {time:.1?}", counted(*steps, "step"))));
    Ok(report)
}

fn report(printer: &mut Printer, Outcome { result, steps, winner }: &Outcome) -> Result<Report> {
    let (function, mut report) = (printer.function, ending(printer, result, steps.total())?);
    let description = winner.as_ref().map(|winner| &winner.speedup.description);
    report.json["steps_by"] = json!({ "a": steps.a, "b": steps.b, "c": steps.c });
    report.json["program"] = json!(if winner.is_some() { "derived" } else { "spec" });
    report.json["program_steps"] = json!(winner.as_ref().map(|winner| winner.steps));
    report.json["complexity"] = json!(description.map(|it| &it.complexity));
    report.json["bound"] = json!(winner.as_ref().map(|winner| winner.bound.to_string()));
    report.json["known_at"] = json!(winner.as_ref().map(|winner| winner.known_at));

    let label = if result.is_ok() { "answered by" } else { "was running" };
    let mut lines = Vec::new();
    match winner {
        None => lines.push((label, format!("`{}` as written", function.name()))),
        Some(winner) => {
            let description = &winner.speedup.description;
            lines.push((label, format!("{}, proved equal to `{}`", described(&winner.speedup), function.name())));
            lines.push(("proved bound", description.bound.clone()));
            lines.push(("its steps", format!("{} of at most {}", grouped(winner.steps), grouped(&winner.bound))));
        }
    }
    let shares = format!(" (search {}, bounds {}, programs {})", grouped(steps.a), grouped(steps.b), grouped(steps.c));
    lines.push(("all steps", grouped(steps.total()) + if steps.a + steps.b > 0 { &shares } else { "" }));
    report.remarks.extend(lines.into_iter().map(|(label, line)| format!("{label:>12}  {line}")));
    Ok(report)
}
