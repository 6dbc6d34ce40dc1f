//! Files that use files, and source that is taken out of a module again.

use specc_lang::{ItemKind, Signature};

use super::*;

fn load(files: &[(&str, &[u8])]) -> Result<Module, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let message = |errors: specc_lang::Diagnostics| {
        errors.iter().next().unwrap().message.replace(&*folder.path().to_string_lossy(), "")
    };
    Module::load(&folder.path().join(files[0].0)).map_err(message)
}

#[test]
fn a_definition_hides_the_prelude_for_its_own_file_only() {
    let module = load(&[
        ("main.spec", b"use \"lib/a.spec\";\nuse \"lib/b.spec\";\nfn sum(n: Int) -> Int { 100 + a([n]) + b([n]) }"),
        ("lib/a.spec", b"use \"b.spec\";\nfn a(xs: List<Int>) -> Int { b(xs) }"),
        ("lib/b.spec", b"// Adds.\nfn b(xs: List<Int>) -> Int { sum(xs) }"),
    ]);
    let module = module.unwrap();
    let joined = module.standalone(&[]);
    assert!(joined.starts_with("// Adds.\nfn b(xs: List<Int>) -> Int { prelude::sum(xs) }\n\nfn a("));
    assert_eq!([evaluate(&module, "sum(1)"), evaluate(&parse(&joined), "sum(1)")], ["102", "102"]);
    assert_eq!(module.items().iter().map(|item| item.imported).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn circles_and_clashes_between_files_are_refused() {
    let circle = load(&[("a.spec", b"use \"b.spec\";"), ("b.spec", b"use \"a.spec\";")]);
    assert_eq!(circle.unwrap_err(), "/a.spec ends up using itself");
    let clash = load(&[("a.spec", b"use \"b\"; use \"c\";"), ("b", b"const N: Int = 1;"), ("c", b"const N: Int = 2;")]);
    assert_eq!(clash.unwrap_err(), "this file defines `N`, and so does one that is used before it");
}

#[test]
fn source_may_be_saved_in_any_common_encoding() {
    let text = "// café\r\nconst C: Int = 'é';\r";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    let latin = text.chars().map(|it| it as u8).collect();
    let encodings: [Vec<u8>; 4] =
        [format!("\u{feff}{text}").into(), utf16(u16::to_be_bytes, "\u{feff}"), utf16(u16::to_le_bytes, ""), latin];
    for bytes in encodings {
        assert_eq!(evaluate(&load(&[("a.spec", &bytes)]).unwrap(), "C"), "233");
    }
}

#[test]
fn renaming_follows_references_and_not_words() {
    let module = parse(
        "// f is slow.\n\
         spec f(n: Int) -> Int requires n == 0 || f(0) == 0 { let f = f(n - 1); sum(map([f], f)) }\n\
         fn g(n: Int) -> Int { 0 }\n\
         candidate g for f within f(n);\n",
    );
    let renames = [("f", "sum")];
    assert_eq!(
        module.standalone(&renames),
        "// f is slow.\n\
         fn sum(n: Int) -> Int requires n == 0 || sum(0) == 0 { let f = sum(n - 1); prelude::sum(map([f], sum)) }\n\
         fn g(n: Int) -> Int { 0 }\n\
         candidate g for f within sum(n);\n"
    );
    let (params, requires) = (vec![("n".to_owned(), "Int".to_owned())], Some("n == 0 || sum(0) == 0".to_owned()));
    let signature = Signature { generics: Vec::new(), params, result: "Int".to_owned(), requires };
    assert_eq!(module.renamed_signature("f", &renames), Some(signature));

    let ItemKind::Candidate { within: Some(shape), .. } = &module.items()[2].kind else { panic!("it has a shape") };
    assert_eq!(compile(&module, &[shape]).program.functions[0].arity, 1);
}
