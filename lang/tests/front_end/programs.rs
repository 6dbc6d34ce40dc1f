//! Runs the files of `tests/programs`. A line `//> EXPRESSION => VALUE` in one of them is a test.

use super::*;

#[test]
fn expressions_have_the_values_written_beside_them() {
    for path in sources("tests/programs") {
        let module = Module::load(&path).unwrap();
        for line in std::fs::read_to_string(&path).unwrap().lines().filter_map(|line| line.strip_prefix("//> ")) {
            let (expression, value) = line.rsplit_once(" => ").unwrap();
            assert_eq!(evaluate(&module, expression), value, "{expression} in {}", path.display());
        }
    }
}

#[test]
fn every_item_of_the_examples_compiles_to_verified_code() {
    for path in sources("../examples") {
        let module = Module::load(&path).unwrap();
        assert_eq!(compile_all(&module).entries.len(), module.items().len());
        assert_eq!(module.warnings().to_string(), "");
    }
}
