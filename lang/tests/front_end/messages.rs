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
