//! Holds the prover's source to the rules of the architecture page that Rust does not check by itself.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 8] = ["logic", "solver", "program", "verify", "loops", "transform", "enumerate", "."];

/// The files of a crate by their module paths, without their tests.
fn modules(layer: &str) -> BTreeMap<Vec<String>, (PathBuf, String)> {
    let mut folders = vec![(Vec::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join(layer).join("src"))];
    let mut modules = BTreeMap::new();
    while let Some((parent, folder)) = folders.pop() {
        for path in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let module =
                if name == "lib" || name == "mod" { parent.clone() } else { [parent.clone(), vec![name]].concat() };
            if path.is_dir() {
                folders.push((module, path));
            } else {
                let text = fs::read_to_string(&path).unwrap();
                modules.insert(module, (folder.clone(), text.split("\nmod tests {").next().unwrap().to_owned()));
            }
        }
    }
    modules
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Each name that a module imports from its own crate, with the module that it asks for it.
fn imports<'t>(module: &[String], text: &'t str) -> Vec<(Vec<String>, &'t str)> {
    let mut imports = Vec::new();
    for line in text.split("\nuse ").skip(1).chain(text.split("\npub use ").skip(1)) {
        let (path, names) = line.split(';').next().unwrap().rsplit_once("::").unwrap();
        let mut from = module.to_vec();
        for part in path.split("::") {
            match part {
                "crate" => from.clear(),
                "super" => drop(from.pop()),
                _ => from.push(part.to_owned()),
            }
        }
        imports.extend(words(names).map(|name| (from.clone(), name)));
    }
    imports
}

/// A folder's root file holds what its modules share, and gathers what they offer. Among those, imports go one way.
#[test]
fn no_modules_import_each_other() {
    let mut cycles = Vec::new();
    for layer in LAYERS {
        let (modules, mut edges) = (modules(layer), BTreeSet::new());
        for (module, (_, text)) in &modules {
            for (mut from, name) in imports(module, text).into_iter().filter(|(from, _)| modules.contains_key(from)) {
                while let Some((onward, _)) = (imports(&from, &modules[&from].1).into_iter())
                    .find(|(onward, other)| *other == name && modules.contains_key(onward))
                {
                    from = onward;
                }
                let shared = module.iter().zip(&from).take_while(|(a, b)| a == b).count();
                if shared < module.len().min(from.len()) {
                    edges.insert((module[..=shared].join("/"), from[..=shared].join("/")));
                }
            }
        }
        let is_loose = |(user, used): &(String, String), edges: &BTreeSet<(String, String)>| {
            edges.iter().all(|(from, _)| from != used) || edges.iter().all(|(_, to)| to != user)
        };
        while let Some(edge) = edges.iter().find(|edge| is_loose(edge, &edges)).cloned() {
            edges.remove(&edge);
        }
        cycles.extend(edges.into_iter().map(|(user, used)| format!("{layer}: {user} -> {used}")));
    }
    assert!(cycles.is_empty(), "{cycles:#?}");
}

#[test]
fn no_type_has_methods_outside_its_folder() {
    for layer in LAYERS {
        let modules = modules(layer);
        for (module, (folder, text)) in &modules {
            for line in text.lines().filter(|line| line.starts_with("impl") && !line.contains(" for ")) {
                let ty = words(line).skip(1).find(|word| word.len() > 1).unwrap();
                let declares = |text: &str| {
                    words(text).zip(words(text).skip(1)).any(|pair| pair == ("struct", ty) || pair == ("enum", ty))
                };
                let is_at_home = modules.values().any(|(other, text)| other == folder && declares(text));
                assert!(is_at_home, "{layer}: {module:?} has `{line}`");
            }
        }
    }
}

#[test]
fn a_layer_uses_only_those_before_it() {
    for (index, layer) in LAYERS.iter().enumerate() {
        let manifest =
            fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(layer).join("Cargo.toml")).unwrap();
        for later in &LAYERS[index + 1..] {
            assert!(!manifest.contains(&format!("specc-{later}.")), "{layer} uses {later}");
        }
    }
}

#[test]
fn one_file_sets_up_inductions_and_no_transformation_builds_a_rule() {
    for layer in LAYERS {
        for (module, (_, text)) in modules(layer) {
            assert!(!text.contains("infer(Rule::Induction") || module == ["induction"], "{layer}: {module:?}");
            assert!(layer != "transform" || !text.contains("Rule::"), "{module:?}");
        }
    }
}
