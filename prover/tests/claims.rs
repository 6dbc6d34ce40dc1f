//! Decides the claims of each file under `tests/claims`, whose folder names the verdict that they must all get.
//!
//! An `// expect:` line above a lemma gives its counterexample, or a part of the reason why it is unknown.

use std::ops::ControlFlow;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use specc_lang::Module;
use specc_prover::{Monitor, STACK_SIZE, Status, Verdict, prove};

/// The ticks for each claim.
struct Budget {
    each: u64,
    left: u64,
}

impl Monitor for Budget {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.left = self.left.saturating_sub(ticks);
        if self.left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&mut self, _: &str) {
        self.left = self.each;
    }
}

fn expectation<'a>(text: &'a str, name: &str) -> &'a str {
    let is_heading =
        |line: &str| line.strip_prefix("lemma ").and_then(|rest| rest.split(['(', '<']).next()) == Some(name);
    let above = text.lines().take_while(|line| !is_heading(line)).last();
    above.and_then(|line| line.strip_prefix("// expect:")).unwrap_or_else(|| panic!("{name} expects nothing")).trim()
}

fn check(path: &Path, folder: &str) -> Result<(), Failed> {
    let (module, text) = (Module::load(path)?, std::fs::read_to_string(path)?);
    let each = if folder == "unknown" { 100_000_000 } else { 1_000_000_000 };
    let (verdicts, certificate) = prove(&module, &mut Budget { each, left: each });
    let certified = certificate.map(|certificate| certificate.check()).transpose()?;
    let is_right = |Verdict { name, status }: &&Verdict| match (folder, status) {
        ("proved", Status::Proved) => true,
        ("refuted", Status::Refuted(counterexample)) => counterexample == expectation(&text, name),
        ("unknown", Status::Unknown(reason)) => reason.contains(expectation(&text, name)),
        _ => false,
    };
    let wrong: Vec<&Verdict> = verdicts.iter().filter(|verdict| !is_right(verdict)).collect();
    if verdicts.is_empty() || !wrong.is_empty() {
        return Err(format!("{wrong:#?}").into());
    }
    let proved = verdicts.iter().filter(|verdict| verdict.status == Status::Proved).count();
    assert_eq!(certified.map_or(0, |certified| certified.claims().len()), proved);
    Ok(())
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/claims");
    let mut trials = Vec::new();
    for folder in ["proved", "refuted", "unknown"] {
        for path in std::fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path()) {
            let title = format!("{folder}/{}", path.file_stem().unwrap().display());
            let run = move || check(&path, folder);
            let on_large_stack = move || std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run)?.join().unwrap();
            trials.push(Trial::test(title, on_large_stack));
        }
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
