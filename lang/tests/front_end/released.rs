//! Certificates and stores are tied to bytecode, so source that a release accepted must compile as it did then.
//!
//! The files of `tests/released` were written by `specc build` of the first release. Each holds its source.

use specc_vm::Binary;

use super::*;

fn released(name: &std::ffi::OsStr) -> Option<Binary> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name).with_extension("specb");
    Some(Binary::from_bytes(&std::fs::read(path).ok()?).unwrap())
}

fn assert_compiles_to(module: &Module, binary: &Binary) {
    let names: Vec<_> = binary.entries.iter().map(|entry| entry.name.as_str()).collect();
    assert_eq!(compile(module, &names).program, binary.program, "{names:?}");
}

#[test]
fn released_source_compiles_to_the_same_code_and_names() {
    for path in files("tests/released", "specb") {
        let binary = released(path.file_name().unwrap()).unwrap();
        assert_compiles_to(&parse(&binary.source), &binary);
        assert_compiles_to(&parse(&specc_lang::format(&binary.source).unwrap()), &binary);
    }
}

#[test]
fn the_examples_of_the_release_compile_as_they_did() {
    let examples = sources("../examples").into_iter().filter_map(|path| Some((released(path.file_name()?)?, path)));
    let checked = examples.inspect(|(binary, path)| assert_compiles_to(&Module::load(path).unwrap(), binary));
    assert_eq!(checked.count(), 37);
}

#[test]
fn the_functions_that_order_still_mean_integers_by_themselves() {
    let module = parse("");
    assert_eq!(module.signature("sort").unwrap().params, [("xs".to_owned(), "List<Int>".to_owned())]);
    let Compiled { program, entries, .. } = compile(&module, &["max"]);
    assert_eq!(reference::run(&program, entries[0], &[1.into(), 2.into()], LIMITS).unwrap().0, 2.into());
}
