//! Optimises each spec under `tests/specs`, and holds the result to the `// expect:` line above that spec.
//!
//! The line gives a complexity such as `O(n)`, or `unimproved`. `cargo test --test derivations tupling/` runs a folder;
//! with `--nocapture` the derived programs are shown.

use std::ops::ControlFlow;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use specc_kernel::Claim;
use specc_lang::Module;
use specc_prover::{FAULT, Monitor, Pair, STACK_SIZE, optimize};

struct Budget(u64);

impl Monitor for Budget {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.0 = self.0.saturating_sub(ticks);
        if self.0 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The certificate is valid, and is about the user's spec and the very code of the printed program and bound.
fn check_certificate(module: &Module, name: &str, pair: &Pair) -> Result<(), Failed> {
    let verified = pair.certificate.check()?;
    let [Claim::Speedup { spec, program, bound }] = *verified.claims() else { return Err("wrong claims".into()) };
    let original = module.compile(&[name])?;
    let fast = Module::parse("fast.spec", &pair.source)?.compile(&[name, &format!("{name}_bound")])?;
    assert!(verified.program().same_code(spec, &original.program, original.entries[0]));
    assert!(verified.program().same_code(program, &fast.program, fast.entries[0]));
    assert!(verified.program().same_code(bound, &fast.program, fast.entries[1]));
    Ok(())
}

fn check(path: &Path, name: &str, expected: &str, shows: bool) -> Result<(), Failed> {
    let module = Module::load(path)?;
    let report = optimize(&module, name, &mut Budget(5_000_000_000));
    assert!(!report.notes.iter().any(|note| note.contains(FAULT)));
    let mut found = "unimproved";
    if let Some(pair) = &report.best {
        check_certificate(&module, name, pair)?;
        found = &pair.complexity;
        if shows {
            println!("\n{}\n{}", pair.derivation.join("\n"), pair.derived);
        }
    }
    if found == expected { Ok(()) } else { Err(format!("{found}, not {expected}: {:#?}", report.notes).into()) }
}

fn main() {
    let arguments = Arguments::from_args();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/specs");
    let entries = |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut trials = Vec::new();
    for path in entries(&root).flat_map(|folder| entries(&folder).collect::<Vec<_>>()) {
        let text = std::fs::read_to_string(&path).unwrap();
        for (above, line) in text.lines().zip(text.lines().skip(1)) {
            let Some(name) = line.strip_prefix("spec ").and_then(|rest| rest.split('(').next()) else { continue };
            let expected = above.strip_prefix("// expect: ").unwrap_or_else(|| panic!("{name} expects nothing"));
            let title = format!("{}::{name}", path.strip_prefix(&root).unwrap().with_extension("").display());
            let (path, name, expected, shows) =
                (path.clone(), name.to_owned(), expected.to_owned(), arguments.nocapture);
            let run = move || check(&path, &name, &expected, shows);
            let on_large_stack = move || std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run)?.join().unwrap();
            trials.push(Trial::test(title, on_large_stack));
        }
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&arguments, trials).exit();
}
