//! What else a file holds does not change what is found for its spec.

use super::*;

#[test]
fn definitions_that_hide_those_of_the_library_change_nothing() {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    for example in ["has_duplicates", "insertion_sort", "knapsack", "best_trade", "square_root", "in_order"] {
        let sandbox = Sandbox::new().with_example(example);
        let mut source = sandbox.read(&format!("{example}.spec"));
        let used: Vec<_> = source.split(|it| !is_word(it)).map(str::to_owned).collect();
        let is_unused = |name: &&str| !used.iter().any(|word| word == name);
        for name in ["KeyTree", "Option", "Array", "Rope", "Item"].into_iter().filter(is_unused) {
            source += &format!("type {name} = Unused{name}\n");
        }
        let constructors: Vec<_> =
            ["None", "Some", "Bare", "Branch", "Filled", "Piece"].into_iter().filter(is_unused).collect();
        source += &format!("type Hiding = {}\n", constructors.join(" | "));
        let functions =
            "len max min abs log2 pow nth drop reverse sort contains append range merge merge_sort halves tree_add";
        for name in functions.split(' ').filter(is_unused) {
            source += &format!("fn {name}() -> Bool {{ true }}\n");
        }
        sandbox.write("crowded.spec", source);
        let complexity =
            |file: &str| sandbox.json(0, &format!("optimize {file}.spec --no-store"))["complexity"].clone();
        assert_eq!(complexity("crowded"), complexity(example), "{example}");
    }
}

#[test]
fn a_large_constant_changes_nothing() {
    for entries in [400, 3_000] {
        let table: Vec<_> = (1..=entries).collect();
        let source = format!(
            "const TABLE: List<Int> = {table:?};
            spec f(n: Int) -> Int {{ sum([i * i for i in 0..n]) + nth(TABLE, n % {entries}, 0) }}"
        );
        let report = Sandbox::new().with("f.spec", source).json(0, "optimize f.spec");
        assert_eq!((&report["complexity"], &report["gain"]), (&json!("O(1)"), &json!("growth")), "{entries}");
    }
}
