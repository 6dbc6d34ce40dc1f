//! What a command has to say, and the one place that says it.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use serde_json::{Value as Json, json};
use specc::{Error, Limit, Speedup};
use specc_lang::{Diagnostics, Location, Severity};

use crate::outputs;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    #[default]
    Done = 0,
    Negative = 1,
    Invalid = 2,
    Limit = 3,
}

#[derive(Default)]
pub struct Report {
    pub exit: Exit,
    pub json: Json,
    /// For standard output, unless JSON is asked for.
    pub text: String,
    /// For standard error. After a success, `--quiet` drops them.
    pub remarks: Vec<String>,
}

/// How the user wants to be told.
#[derive(Clone, Copy)]
pub struct Style {
    pub json: bool,
    pub quiet: bool,
}

impl Report {
    pub fn new(json: Json) -> Report {
        Report { json, ..Report::default() }
    }

    pub fn with_text(self, text: impl Into<String>) -> Report {
        Report { text: text.into(), ..self }
    }

    pub fn with_remark(mut self, remark: impl Into<String>) -> Report {
        self.remarks.push(remark.into());
        self
    }

    pub fn with_exit(self, exit: Exit) -> Report {
        Report { exit, ..self }
    }

    pub fn with_diagnostics(mut self, diagnostics: &Diagnostics) -> Report {
        let each = diagnostics.iter().map(|diagnostic| {
            let location = diagnostic.location();
            json!({
                "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
                "message": diagnostic.message,
                "help": diagnostic.help,
                "file": location.map(|Location { file, .. }| file),
                "line": location.map(|Location { line, .. }| line),
                "column": location.map(|Location { column, .. }| column),
            })
        });
        self.json["diagnostics"] = each.collect();
        self.remarks.extend(diagnostics.iter().next().map(|_| diagnostics.render(use_color()).trim_end().to_owned()));
        self
    }

    pub fn print(mut self, style: Style) -> ExitCode {
        // A stream has printed its objects already.
        if style.json && !self.json.is_null() {
            self.text = self.json.to_string();
        }
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        if let Err(reason) = outputs::print(self.text.as_bytes()) {
            self.remarks.push(format!("error: cannot write the result: {reason}"));
            self.exit = Exit::Invalid;
        }
        if !style.quiet || self.exit != Exit::Done {
            self.remarks.iter().for_each(|remark| say(remark));
        }
        ExitCode::from(self.exit as u8)
    }
}

impl From<Error> for Report {
    fn from(error: Error) -> Report {
        match error {
            Error::Invalid(diagnostics) | Error::Unsupported(diagnostics) => {
                Report::new(json!({ "status": "error" })).with_diagnostics(&diagnostics).with_exit(Exit::Invalid)
            }
            Error::Limit(limit) => Report::new(json!({ "status": status(Some(limit)), "result": null, "steps": 0 }))
                .with_remark(format!("{limit} ({})", flag(limit)))
                .with_exit(Exit::Limit),
        }
    }
}

pub fn status(stopped_by: Option<Limit>) -> &'static str {
    match stopped_by {
        None => "done",
        Some(Limit::Fuel) => "out_of_fuel",
        Some(Limit::Time) => "timeout",
        Some(Limit::Memory) => "out_of_memory",
    }
}

pub fn flag(limit: Limit) -> &'static str {
    match limit {
        Limit::Fuel => "see --fuel",
        Limit::Time => "see --timeout",
        Limit::Memory => "see --max-memory",
    }
}

/// A line on standard error. If that is closed, there is nobody left to tell.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

fn use_color() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// `1,234,567`, or the size of a number that is too long to read.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    if digits.len() > 24 {
        return format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1);
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "an O(n) program".
pub fn described(speedup: &Speedup) -> String {
    match &speedup.description.complexity {
        order if order.starts_with("O(") => format!("an {order} program"),
        _ => "a program whose bound has no closed form".to_owned(),
    }
}

/// "1 step", "2,000 steps".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Short enough for a line, or for the title of a plot.
pub fn abridged(text: &str) -> String {
    const LONGEST: usize = 60;
    text.char_indices().nth(LONGEST).map_or(text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}
