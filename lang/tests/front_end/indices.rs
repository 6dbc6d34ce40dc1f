use super::*;

/// The column and the message of each warning about `f`.
fn warnings(text: &str) -> Vec<(usize, String)> {
    let warnings = parse(text).test_indices(&["f"]).unwrap();
    warnings.iter().map(|warning| (warning.location().unwrap().column, warning.message.clone())).collect()
}

#[test]
fn an_index_that_runs_over_is_shown_with_an_input() {
    let text = "fn f(xs: List<Int>) -> Int { count(0..len(xs), |i| xs[i] < xs[i + 1]) }";
    let [(column, message)] = &warnings(text)[..] else { panic!("one index is at fault") };
    assert!(text[column - 1..].starts_with("xs[i + 1]"));
    assert!(message.starts_with("this index is out of range in `f(["), "{message}");
}

#[test]
fn helpers_updates_and_text_are_tested_too() {
    let text =
        "fn f(rows: List<Text>) -> List<Text> { let mut rows = rows; rows[len(rows)] = \"\"; [[g(r)] for r in rows] }
                fn g(row: Text) -> Int { row[0] }";
    assert_eq!(warnings(text).len(), 2);
}

#[test]
fn the_numbers_and_characters_of_the_program_are_tried() {
    for text in [
        "fn f(n: Int) -> Int requires n >= 1 && n <= 12 { repeat(1, 12)[n] }",
        "fn f(n: Int) -> Int requires n > 1000 { [1, 2][n] }",
        "fn f(xs: List<Int>) -> Int { if len(xs) > 20 { xs[len(xs)] } else { 0 } }",
        "fn f(t: Text) -> Int { count(0..len(t), |i| t[i] == '#' && t[i + 1] == '#') }",
        "fn f(g: List<Text>) -> Bool { any([c == '#' && g[r + 1] == row for (r, row) in enumerate(g) for c in row]) }",
    ] {
        assert_eq!(warnings(text).len(), 1, "{text}");
    }
}

#[test]
fn an_index_that_a_test_or_the_domain_guards_draws_no_warning() {
    for text in [
        "fn f(xs: List<Int>) -> Int { sum([xs[i] - xs[i - 1] for i in 1..len(xs)]) }",
        "fn f(xs: List<Int>, i: Int) -> Int requires 0 <= i && i < len(xs) { xs[i] }",
        "fn f(xs: List<Int>) -> Bool { xs != [] && xs[0] > 0 }",
        "fn f(n: Int) -> Int { f(n + 1) + [1][0] }",
        "fn g(n: Int) -> Int; fn f(n: Int) -> Int { g(n) + [1][0] }",
    ] {
        assert_eq!(warnings(text), [], "{text}");
    }
}
