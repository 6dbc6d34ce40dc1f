//! The `specc` command.

#![forbid(unsafe_code)]

mod arguments;
mod bench;
mod claims;
mod faults;
mod invert;
mod outlook;
mod outputs;
mod printer;
mod progress;
mod proofs;
mod repl;
mod report;
mod running;
mod shortest;
mod shortfall;
mod sources;
mod stream;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use serde_json::json;
use specc::Error;

use arguments::{Cli, Command};
use report::{Report, Style};

/// Searching and checking make many small allocations, mostly off the main thread, where that of the system is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().map(arguments::shield_negation).collect();
    match Cli::try_parse_from(&words) {
        Ok(Cli { command, json, quiet }) => {
            let style = Style { json, quiet };
            faults::contained(|| respond(&command, style)).print(style)
        }
        Err(misuse) if misuse.use_stderr() && words.iter().any(|word| word == "--json") => {
            let message = misuse.to_string();
            let message = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Report::from(Error::new(message)).print(Style { json: true, quiet: false })
        }
        Err(misuse) => misuse.exit(),
    }
}

fn respond(command: &Command, style: Style) -> Report {
    let is_piped = command.outputs().into_iter().any(|path| outputs::is_standard_output(path));
    if is_piped && style.json {
        return Error::new("standard output cannot take both a file and the JSON").into();
    }
    let report = perform(command, style).unwrap_or_else(Report::from);
    if is_piped { report.with_text("") } else { report }
}

fn perform(command: &Command, style: Style) -> specc::Result<Report> {
    match command {
        Command::Run(command) => running::run(command, style),
        Command::Compare(command) => running::compare(command, style),
        Command::Eval(command) => running::eval(command, style),
        Command::Repl(command) => repl::repl(command, style),
        Command::Stream(command) => stream::stream(command, style),
        Command::Shortest(command) => shortest::shortest(command, style),
        Command::Invert(command) => invert::invert(command, style),
        Command::Optimize(command) => proofs::optimize(command, style),
        Command::Bench(command) => bench::bench(command, style),
        Command::Prove(command) => claims::prove(command, style),
        Command::Verify(command) => proofs::verify(command, style),
        Command::Store(command) => proofs::store(command),
        Command::Check { file } => sources::check(file),
        Command::Build(command) => sources::build(command),
        Command::Disasm(target) => sources::disasm(target),
        Command::Fmt(command) => sources::fmt(command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "specc", &mut script);
            let script = String::from_utf8_lossy(&script);
            Ok(Report::new(json!({ "status": "ok", "script": script })).with_text(script))
        }
    }
}
