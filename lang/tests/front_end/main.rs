//! Tests of the front end through its public interface.

mod code;
mod format;
mod generated;
mod indices;
mod limits;
mod matching;
mod messages;
mod modules;
mod programs;
mod released;
mod tip;
mod tip_meaning;

use std::path::{Path, PathBuf};

use specc_lang::{Compiled, Module};
use specc_vm::reference::{self, Limits};

const LIMITS: Limits = Limits { fuel: 10_000_000, max_int_bits: 1 << 20 };

fn parse(text: &str) -> Module {
    Module::parse("test.spec", text).unwrap()
}

fn compile(module: &Module, names: &[&str]) -> Compiled {
    let compiled = module.compile(names).unwrap();
    compiled.program.verify().unwrap();
    compiled
}

fn compile_all(module: &Module) -> Compiled {
    compile(module, &module.items().iter().map(|item| item.name.as_str()).collect::<Vec<_>>())
}

fn evaluate(module: &Module, expression: &str) -> String {
    let (module, name) = module.with_expression("expression", expression, None).unwrap();
    let Compiled { program, entries, .. } = compile(&module, &[&name]);
    let (value, _) = reference::run(&program, entries[0], &[], LIMITS).unwrap();
    let interface = module.interface(&name).unwrap();
    interface.shapes.display(&value, interface.result).to_string()
}

/// The source files in a folder of the crate.
fn sources(folder: &str) -> Vec<PathBuf> {
    files(folder, "spec")
}

fn files(folder: &str, wanted: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == wanted));
    assert!(!paths.is_empty());
    paths.sort();
    paths
}

/// The words with a few of them dropped or replaced by others.
fn damaged(words: &[&str], random: &mut fastrand::Rng) -> String {
    let mut damaged = words.to_vec();
    for _ in 0..random.usize(1..3) {
        damaged[random.usize(..words.len())] =
            if random.u8(..4) == 0 { "" } else { words[random.usize(..words.len())] };
    }
    damaged.join(" ")
}
