//! `specc prove`.

use std::collections::BTreeSet;

use serde_json::json;
use specc::{Error, File, Proofs, Result, Status, Verdict};
use specc_lang::ItemKind;

use crate::arguments::Prove;
use crate::outputs::{refuse_overwriting, write};
use crate::progress::ProgressLine;
use crate::report::{Exit, Report, Style};
use crate::sources::open;
use crate::watchdog::Watchdog;

pub fn prove(command: &Prove, style: Style) -> Result<Report> {
    let watchdog = Watchdog::over_proofs(&command.limits, style);
    let file = match open(&command.file, style) {
        Err(Error::Unsupported(reason)) => {
            let status = Status::Unknown(reason.to_string());
            return Ok(report(&[Verdict { name: specc_lang::tip::GOAL.to_owned(), status }]));
        }
        file => file?,
    };
    if file.claims().is_empty() {
        return Err(Error::with_help("there is nothing to prove", "add a `lemma` or a `candidate` to the file"));
    }
    refuse_overwriting(&file.paths(), &command.cert.iter().collect::<Vec<_>>())?;
    let Proofs { verdicts, certificate } = {
        let mut line = ProgressLine::new(style);
        file.prove(command.budget, &mut |claim| line.show(|| format!("proving {claim}")))?
    };
    let subjects = file.claims().into_iter().map(|claim| match claim.kind {
        ItemKind::Candidate { spec, .. } => spec,
        _ => claim.name,
    });
    let mut report = with_warnings(report(&verdicts), &file, subjects.collect());
    drop(watchdog);
    match (&command.cert, certificate) {
        (Some(path), Some(certificate)) => write(path, &certificate)?,
        (Some(path), None) => report.remarks.push(format!("note: {} was not written", path.display())),
        (None, _) => {}
    }
    Ok(report)
}

/// Warns of each of these functions whose `requires` cannot be met.
pub fn with_warnings(mut report: Report, file: &File, subjects: BTreeSet<String>) -> Report {
    let empty = subjects.iter().filter(|name| file.has_empty_domain(name));
    let warning = |name| format!("no input meets the `requires` of `{name}`, so what is proved of it says nothing");
    let warnings: Vec<_> = empty.map(warning).collect();
    report.remarks.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
    report.json["warnings"] = json!(warnings);
    report
}

/// Sets the further lines of a reason under the claim's name.
fn indented(reason: &str) -> String {
    reason.replace('\n', "\n         ")
}

fn report(verdicts: &[Verdict]) -> Report {
    let (mut claims, mut text) = (Vec::new(), String::new());
    for Verdict { name, status } in verdicts {
        let (word, counterexample, reason) = match status {
            Status::Proved => ("proved", None, None),
            Status::Refuted(counterexample) => ("refuted", Some(counterexample), None),
            Status::Unknown(reason) => ("unknown", None, Some(reason)),
        };
        claims.push(json!({ "name": name, "status": word, "counterexample": counterexample, "reason": reason }));
        let detail = counterexample.or(reason).filter(|detail| !detail.is_empty());
        text +=
            &format!("{word:8} {name}{}\n", detail.map_or(String::new(), |detail| format!(": {}", indented(detail))));
    }
    let is_proved = verdicts.iter().all(|verdict| verdict.status == Status::Proved);
    let report = Report::new(json!({ "status": if is_proved { "proved" } else { "unproved" }, "claims": claims }))
        .with_text(text);
    if is_proved { report } else { report.with_exit(Exit::Negative) }
}
