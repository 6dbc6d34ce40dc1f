//! Each paragraph of `tests/mistakes.txt` is a program. What is said about it is kept as a snapshot, to read as prose.

use super::*;

#[test]
fn mistakes_are_explained() {
    let explained = include_str!("../mistakes.txt").split("\n\n").map(|text| {
        let said =
            Module::parse("test.spec", text).map_or_else(|errors| errors, |module| module.warnings()).to_string();
        assert!(!said.is_empty(), "{text}");
        said
    });
    insta::assert_snapshot!(explained.collect::<Vec<_>>().join(&format!("\n\n{}\n\n", "=".repeat(20))));
}

/// The files of `tests/drafts` were written by a model that knew Python or Rust, and one line of this language.
#[test]
fn a_first_draft_is_told_all_that_is_foreign_in_it() {
    let explained = sources("tests/drafts").into_iter().map(|path| {
        let (name, text) = (path.file_name().unwrap().display().to_string(), std::fs::read_to_string(&path).unwrap());
        let Err(errors) = Module::parse(&name, &text) else { return format!("{name} compiles\n") };
        let each = errors.iter().map(|error| {
            let help = error.help.as_ref().unwrap_or_else(|| panic!("{name} has no help for: {}", error.message));
            format!("{name}:{}: {}; {help}\n", error.location().unwrap().line, error.message)
        });
        each.collect()
    });
    insta::assert_snapshot!(explained.collect::<Vec<_>>().join("\n"));
}
