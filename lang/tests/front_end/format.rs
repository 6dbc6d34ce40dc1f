use specc_lang::format;

use super::*;

/// Formats, and checks that the code is the same and that formatting again changes nothing.
fn formatted(text: &str) -> String {
    let once = format(text).unwrap();
    assert_eq!(compile_all(&parse(text)).program, compile_all(&parse(&once)).program);
    assert_eq!(format(&once).unwrap(), once);
    once
}

#[test]
fn lays_out_long_lines_and_keeps_comments() {
    insta::assert_snapshot!(formatted(include_str!("../untidy.spec")));
}

#[test]
fn a_comment_between_any_two_words_survives() {
    let mut random = fastrand::Rng::with_seed(1);
    for path in sources("../examples").into_iter().chain(sources("tests/programs")) {
        let text = formatted(&std::fs::read_to_string(path).unwrap());
        let code: Vec<_> = text.lines().filter(|line| !line.contains("//")).flat_map(str::split_whitespace).collect();
        let remarks = [" ", " ", " ", "\n", " // remark\n", " /* remark */ ", "\n\n// remark\n", " /* remark\n*/ "];
        let littered: String = code.iter().flat_map(|word| [word, remarks[random.usize(..remarks.len())]]).collect();
        let tidied = format(&littered).unwrap();
        assert_eq!(tidied.matches("remark").count(), littered.matches("remark").count());
        assert_eq!(compile_all(&parse(&tidied)).program, compile_all(&parse(&text)).program);
    }
}

#[test]
fn a_comment_after_the_last_parameter_stays_there() {
    let text = "fn f(\n    a: Int,\n    // b: Int,\n) -> Int {\n    a\n}\n";
    assert_eq!(formatted(text), text);
}
