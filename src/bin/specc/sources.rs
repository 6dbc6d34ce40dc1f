//! The commands that only read and write programs: `check`, `build`, `disasm` and `fmt`.

use std::io::Read;
use std::path::Path;

use serde_json::json;
use specc::{Error, File, Function, Result};
use specc_lang::Diagnostics;
use specc_vm::FuncId;

use crate::arguments::{Build, Fmt, Target};
use crate::outputs::{refuse_overwriting, write};
use crate::report::{Exit, Report, Style, counted, say};

/// Opens a file to work on, and shows its warnings, since a spec that has one may not say what was meant.
pub fn open(path: &Path, style: Style) -> Result<File> {
    let file = File::open(path)?;
    warn(&file.module().warnings(), style);
    Ok(file)
}

/// Likewise a function to run, whose indices are tested as `check` tests them.
pub fn open_to_run(target: &Target, style: Style) -> Result<Function> {
    let file = open(&target.file, style)?;
    let function = file.function(target.function.as_deref())?;
    // A compiled file runs even where its source does not compile.
    file.module().test_indices(&[function.name()]).iter().for_each(|warnings| warn(warnings, style));
    Ok(function)
}

fn warn(warnings: &Diagnostics, style: Style) {
    if !style.quiet {
        Report::default().with_diagnostics(warnings).remarks.iter().for_each(|remark| say(remark));
    }
}

pub fn check(path: &Path) -> Result<Report> {
    let warnings = File::open(path)?.check()?;
    Ok(Report::new(json!({ "status": "ok" }))
        .with_diagnostics(&warnings)
        .with_remark(format!("{}: no errors", path.display())))
}

pub fn build(Build { target, output }: &Build) -> Result<Report> {
    let file = File::open(&target.file)?;
    let output = output.clone().unwrap_or_else(|| target.file.with_extension("specb"));
    refuse_overwriting(&file.paths(), &[&output])?;
    let mut binary = file.build()?;
    let bits = match &target.function {
        None if file.specs().len() != 1 => {
            let mut encoding = specc_vm::bits::BitWriter::new();
            binary.program.encode(&mut encoding);
            encoding.len_bits()
        }
        name => file.function(name.as_deref())?.bits(),
    };
    if let Some(name) = &target.function {
        binary.entries.iter_mut().for_each(|entry| entry.is_spec = entry.name == *name);
    }
    write(&output, &binary.to_bytes())?;
    let remark = format!("wrote {}: the code is {} long", output.display(), counted(bits, "bit"));
    Ok(Report::new(json!({ "status": "ok", "bits": bits })).with_remark(remark))
}

pub fn disasm(target: &Target) -> Result<Report> {
    let program = File::open(&target.file)?.program(target.function.as_deref())?;
    let listings: Vec<_> =
        (0..program.functions.len() as u32).map(|id| program.listing(FuncId(id)).to_string()).collect();
    let listing = listings.join("\n");
    Ok(Report::new(json!({ "status": "ok", "listing": listing })).with_text(listing))
}

/// No file is changed unless all of them parse.
pub fn fmt(Fmt { files, check }: &Fmt) -> Result<Report> {
    let (mut changed, mut piped) = (Vec::new(), String::new());
    for path in files {
        let is_piped = path == Path::new("-");
        let mut bytes = if is_piped { Vec::new() } else { specc::read_file(path)? };
        if is_piped {
            std::io::stdin().read_to_end(&mut bytes).map_err(|reason| Error::io("read", path, reason))?;
        }
        let formatted = specc_lang::format_named(&path.display().to_string(), &specc_lang::decode(bytes.clone()))?;
        if is_piped && !check {
            piped = formatted;
        } else if formatted.as_bytes() != bytes {
            changed.push((path, formatted));
        }
    }

    let names: Vec<_> = changed.iter().map(|(path, _)| path.display().to_string()).collect();
    let untidy = *check && !changed.is_empty();
    let mut report =
        Report::new(json!({ "status": if untidy { "unformatted" } else { "ok" }, "changed": names, "source": piped }));
    report
        .remarks
        .extend(names.iter().map(|name| format!("{} {name}", if *check { "would change" } else { "changed" })));
    if !check {
        changed.iter().try_for_each(|(path, text)| write(path, text.as_bytes()))?;
    }
    Ok(report.with_text(piped).with_exit(if untidy { Exit::Negative } else { Exit::Done }))
}
