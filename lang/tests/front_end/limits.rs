//! Large input works or is refused, on the small stack of a test.

use specc_lang::limits::NESTING;

use super::*;

fn complaint(text: &str) -> String {
    let errors = Module::parse("test", text).and_then(|module| module.compile(&["f"])).unwrap_err();
    errors.iter().next().unwrap().message.clone()
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let shapes = [
        ("abs(", ")"),
        ("1 + ", ""),
        ("-", ""),
        ("(", ")"),
        ("{ let n = n; ", " }"),
        ("if n == 0 { 0 } else { ", " }"),
        ("match n { 0 => 0, _ => ", " }"),
        ("fold([1], 0, |a, x| ", ")"),
        ("sum([", " for i in 0..1])"),
        ("(", ", 0).0"),
        ("[1][", "]"),
        ("{ let mut s = [0]; for _ in 0..1 { s[0] += ", "; } s[0] }"),
    ];
    for (open, close) in shapes {
        let text = |depth| format!("fn f(n: Int) -> Int {{ {}n{} }}", open.repeat(depth), close.repeat(depth));
        let deepest =
            (0..NESTING as usize).rev().step_by(20).map(text).find(|text| specc_lang::format(text).is_ok()).unwrap();
        assert!(deepest.matches(open).count() > 100);
        compile(&parse(&deepest), &["f"]);
        assert_eq!(complaint(&text(50_000)), format!("this is nested more than {NESTING} levels deep"));
    }
}

#[test]
fn loops_nest_as_deep_as_expressions() {
    let depth = NESTING as usize / 2 - 5;
    let (open, close) = ("for _ in 0..1 { ".repeat(depth), "}".repeat(depth));
    let text = format!("fn f() -> Int {{ let mut n = 0; {open} n += 1; if n > 1 {{ return 0; }} {close} n }}");
    assert_eq!(evaluate(&parse(&specc_lang::format(&text).unwrap()), "f()"), "1");
}

#[test]
fn aliases_may_form_long_chains_but_not_huge_types() {
    let chain: String = (0..10_000).map(|i| format!("alias A{i} = A{};", i + 1)).collect();
    assert_eq!(evaluate(&parse(&(chain + "alias A10000 = Cents; const C: A0 = 5;")), "C"), "0.05");
    let doubling: String = (0..100).map(|i| format!("alias A{i} = (A{0}, A{0});", i + 1)).collect();
    assert!(complaint(&(doubling + "alias A100 = Int;")).starts_with("a type here has more than"));
}

#[test]
fn a_function_that_the_verifier_would_refuse_is_not_compiled() {
    let text = format!("fn f(n: Int) -> Int {{ {} n }}", "let n = if n < 0 { 1 } else { n - 1 };".repeat(25_000));
    assert_eq!(complaint(&text), "`f` has too many branches and values for one function");
}

#[test]
fn long_lists_and_blocks_are_not_nesting() {
    let items = vec!["1"; 100_000].join(", ");
    let lets = "let n = n + 1;".repeat(5_000);
    let text = format!("fn f(n: Int) -> Int {{ {lets} n + sum([{items}]) }}");
    assert_eq!(evaluate(&parse(&specc_lang::format(&text).unwrap()), "f(0)"), "105000");
}

#[test]
fn specialisation_that_never_ends_is_refused() {
    let cases = [
        "fn f(n: Int) -> Int { g(n, n) } fn g<T>(n: Int, x: T) -> Int { if n == 0 { 0 } else { g(n - 1, [x]) } }",
        "fn f(n: Int) -> Int { g(n, abs) } fn g(n: Int, h: fn(Int) -> Int) -> Int { g(n, |x| h(x) + n) + g(n, |x| h(x)) }",
        "type Nest<T> = End | More(Nest<(T, T)>) fn f(n: Int) -> Int { g(n) } fn g(n: Int) -> Int { let _: Nest<Int> = End; n }",
    ];
    for text in cases {
        assert_eq!(complaint(text), "`g` needs too many specialised versions");
    }
}

#[test]
fn a_type_that_keeps_doubling_is_refused() {
    let text = format!("fn f(x: Int) -> Int {{ {} 0 }}", "let x = (x, x);".repeat(100));
    assert_eq!(complaint(&text), "a type here has more than 1000 parts");
}

#[test]
fn oversized_files_and_types_are_refused() {
    assert_eq!(complaint(&" ".repeat(5 << 20)), "test is larger than 4 MiB");
    let constructors: String = (0..300).map(|tag| format!("| C{tag} ")).collect();
    assert_eq!(complaint(&format!("type T = {constructors}")), "a type may have at most 256 constructors");
}

#[test]
fn damaged_source_is_refused_or_compiles_to_verified_code() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut accepted = 0;
    for path in sources("tests/programs").into_iter().chain(sources("../examples")) {
        let text = std::fs::read_to_string(path).unwrap();
        let code = text.lines().filter(|line| !line.contains("//")).collect::<Vec<_>>().join("\n");
        let spaced: String =
            code.chars().map(|it| if "()[]{},;".contains(it) { format!(" {it} ") } else { it.into() }).collect();
        let words: Vec<_> = spaced.split_whitespace().collect();
        for _ in 0..300 {
            match Module::parse("test", &damaged(&words, &mut random)) {
                Ok(module) => accepted += compile_all(&module).entries.len().min(1),
                Err(errors) => assert!(errors.to_string().starts_with("error: ")),
            }
        }
    }
    assert!(accepted > 100);
}

#[test]
fn long_chains_of_definitions_are_not_nesting() {
    let constants: String = (0..10_000).map(|i| format!("const C{i}: Int = C{} + 1;", i + 1)).collect();
    assert_eq!(evaluate(&parse(&(constants + "const C10000: Int = 0;")), "C0"), "10000");
    let types: String = (0..10_000).map(|i| format!("type T{i} = A{i}(T{}) ", i + 1)).collect();
    assert!(Module::parse("test", &format!("{types} type T10000 = End")).is_ok());
    assert_eq!(complaint(&format!("{types} type T10000 = Back(T0)")), "`T0` has no finite value");
}

#[test]
fn bytes_that_are_no_text_never_reach_the_terminal() {
    assert_eq!(complaint("\x7fELF\0\0"), "test is not text in UTF-8, UTF-16 or Windows-1252");
    let said = Module::parse("test", "fn f() -> Int { /* \x1b[2J */ g() }").unwrap_err().to_string();
    assert!(said.contains("/* ?[2J */ g()"), "{said}");
}
