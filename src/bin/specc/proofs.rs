//! The commands that find, check and keep proofs.

use std::time::Instant;

use serde_json::json;
use specc::{
    Comparison, Error, Expected, File, Gain, Lengths, Optimization, Result, SearchProgress, Speedup, Store,
    Verification,
};

use crate::arguments::{Language, Manage, Optimize, StoreAction, Verify};
use crate::claims::with_warnings;
use crate::outputs::{refuse_overwriting, write};
use crate::progress::ProgressLine;
use crate::report::{Exit, Report, Style, counted, described, grouped};
use crate::shortfall::explain;
use crate::sources::open;
use crate::watchdog::Watchdog;

pub fn optimize(command: &Optimize, style: Style) -> Result<Report> {
    let started = Instant::now();
    let watchdog = Watchdog::over_proofs(&command.limits, style);
    let file = open(&command.target.file, style)?;
    let function = file.function(command.target.function.as_deref())?;
    refuse_overwriting(&file.paths(), &command.output.iter().chain(&command.cert).collect::<Vec<_>>())?;

    let (Optimization { best, finished, ticks, enumerated_bits, mut notes }, shortfall) = {
        let mut line = ProgressLine::new(style);
        let mut show = |SearchProgress { stage, latest }: SearchProgress| {
            line.show(|| {
                latest.map_or(stage.to_owned(), |it| format!("{} so far; {stage}", it.description.complexity))
            });
        };
        let plan = command.search.plan(&command.target, command.stream);
        function.search_and_explain(&plan, started.checked_add(command.budget), &mut show)?
    };

    let report = match &best {
        Some(best) => improved(function.name(), best, function.compare(best)?),
        None => {
            Report::new(json!({ "status": "unimproved", "gain": Gain::None.name(), "complexity": null, "source": file.module().standalone(&[]) }))
                .with_text(format!("no faster program was found for `{}`", function.name()))
        }
    };
    let mut report = with_warnings(report, &file, [function.name().to_owned()].into());
    if best.is_none() {
        explain(&mut report, &mut notes, function.costliest_line(), shortfall, finished);
    }
    report.json["finished"] = json!(finished);
    report.json["ticks"] = json!(ticks);
    report.json["enumerated_bits"] = json!(enumerated_bits);
    report.json["seconds"] = json!(started.elapsed().as_secs_f64());
    report.json["notes"] = json!(notes);
    report.remarks.extend(notes.iter().map(|note| format!("note: {note}")));
    report.remarks.extend((!finished).then(|| "note: the search ran out of time (see --budget)".to_owned()));

    let rust = command.emit.map(|Language::Rust| function.to_rust(best.as_deref())).transpose()?;
    drop(watchdog);
    if let Some(rust) = rust {
        report.json["rust"] = json!(rust);
        report.remarks.extend(best.is_none().then(|| format!("note: {}, so this is the spec as written", report.text)));
        report.remarks.push("note: the translation to Rust is tested, not proved".to_owned());
        report.text = match &command.output {
            Some(path) => write(path, rust.as_bytes()).map(|()| String::new())?,
            None => rust,
        };
    } else if let Some(path) = &command.output {
        write(path, &best.as_ref().map_or(file.standalone(), |best| best.description.source.clone().into()))?;
    }
    match (&command.cert, &best) {
        (Some(path), Some(best)) => write(path, best.certificate())?,
        (Some(path), None) => report.remarks.push(format!("note: {} was not written", path.display())),
        (None, _) => {}
    }
    Ok(report)
}

fn improved(name: &str, best: &Speedup, Comparison { gain, is_seen, spec_complexity, lap, .. }: Comparison) -> Report {
    let (description, Lengths { program, bound, proof }) = (&best.description, best.lengths());
    let log2 = |factor: f64| factor.log2().ceil() as u64;
    let mut report = Report::new(json!({
        "status": "improved",
        "gain": gain.name(),
        "spec_complexity": spec_complexity,
        "measured": lap.map(|it| json!({
            "size": it.size, "spec_steps": it.spec_steps, "spec_stopped": it.is_cut_short, "steps": it.steps,
        })),
        "complexity": description.complexity,
        "bound": description.bound,
        "derivation": description.derivation,
        "lemmas": description.lemmas,
        "derived": description.derived,
        "source": description.source,
        "bits": { "program": program, "bound": bound, "proof": proof },
        // What Theorem 1 promises of a search that only enumerates: d = 40 * 2^(l(p)+l(t)) and
        // c = 40 * 2^(l(proof)+1) * l(proof)^2.
        "log2_d": program + bound + log2(40.0),
        "log2_c": proof + 1 + log2(40.0 * (proof as f64).powi(2)),
    }));
    let gain = match gain {
        Gain::Growth if is_seen => "in growth",
        Gain::Growth => "in the growth of the bound; no input that was tried shows it in the steps",
        Gain::Constant => "a constant factor only",
        Gain::None => "none on a whole input, but it takes a stream an element at a time",
    };
    let cost = |complexity: Option<&String>, steps: Option<String>| {
        let measured = lap.zip(steps).map(|(lap, steps)| format!("{steps} at size {}", grouped(lap.size)));
        let known: Vec<_> = complexity.cloned().into_iter().chain(measured).collect();
        if known.is_empty() { "no closed form".to_owned() } else { known.join(", ") }
    };
    let before =
        lap.map(|it| format!("{}{}", if it.is_cut_short { "over " } else { "" }, counted(it.spec_steps, "step")));
    let lines = [
        ("found", format!("{}, proved equal to `{name}`", described(best))),
        ("gain", gain.to_owned()),
        ("before", cost(spec_complexity.as_ref(), before)),
        ("after", cost(Some(&description.complexity), lap.map(|it| counted(it.steps, "step")))),
        ("proved bound", description.bound.clone()),
    ];
    let steps = std::iter::once("derivation").chain(std::iter::repeat("")).zip(description.derivation.iter().cloned());
    report.remarks.extend(lines.into_iter().chain(steps).map(|(label, line)| format!("{label:>12}  {line}")));
    report.with_text(&description.derived)
}

pub fn verify(command: &Verify, style: Style) -> Result<Report> {
    let _watchdog = Watchdog::over_proofs(&command.limits, style);
    let certificate = specc::read_file(&command.certificate)?;
    let (spec, program) =
        (command.spec.as_ref().map(File::open).transpose()?, command.program.as_ref().map(File::open).transpose()?);
    let expected = Expected { spec: spec.as_ref(), function: command.function.as_deref(), program: program.as_ref() };
    Ok(match specc::verify(&certificate, expected)? {
        Ok(Verification { claims, not_covered, inferences }) => {
            let json =
                json!({ "status": "valid", "claims": claims, "not_covered": not_covered, "inferences": inferences });
            let mut text = format!("valid: the kernel accepts its {}\n", counted(inferences as u64, "inference"));
            text.extend(claims.iter().map(|claim| format!("  {claim}\n")));
            text.extend(not_covered.iter().map(|name| format!("  it does not prove the file's claim `{name}`\n")));
            let mut report = Report::new(json).with_text(text);
            let whose = if program.is_none() { "these names are the certificate's own; " } else { "" };
            let caution = format!("note: {whose}add `--spec FILE` to hold it against your code");
            report.remarks.extend(spec.is_none().then_some(caution));
            report
        }
        Err(reason) => Report::new(json!({ "status": "rejected", "reason": reason.to_string() }))
            .with_text(format!("rejected: {reason}"))
            .with_exit(Exit::Negative),
    })
}

pub fn store(command: &Manage) -> Result<Report> {
    let store = command.store.clone().map(Store::at).or_else(Store::usual);
    let store =
        store.ok_or_else(|| Error::with_help("there is no cache folder", "name one with `--store` or SPECC_STORE"))?;
    let folder = store.folder().display().to_string();
    if let StoreAction::Clear = command.action {
        let specs = store.clear().map_err(|reason| Error::io("clear", store.folder(), reason))?;
        let remark = format!("removed the proofs for {} from {folder}", counted(specs as u64, "spec"));
        return Ok(Report::new(json!({ "status": "ok", "folder": folder, "removed": specs })).with_remark(remark));
    }
    let summaries = store.list();
    let rows = summaries.iter().map(|it| {
        let (best, search) =
            (it.complexity.as_deref().unwrap_or("no speed-up"), if it.finished { "finished" } else { "unfinished" });
        format!("{}  {:24} {best:20} {search:10} {:>6} KiB\n", &it.key[..8], it.name, it.bytes.div_ceil(1024))
    });
    let specs = summaries.iter().map(|it| {
        json!({
            "key": it.key, "name": it.name, "programs": it.programs, "complexity": it.complexity,
            "finished": it.finished, "enumerated_bits": it.enumerated_bits, "bytes": it.bytes,
        })
    });
    Ok(Report::new(json!({ "status": "ok", "folder": folder, "specs": specs.collect::<Vec<_>>() }))
        .with_text(rows.collect::<String>())
        .with_remark(format!("{} in {folder}", counted(summaries.len() as u64, "spec"))))
}
