use super::*;

fn puzzles() -> Sandbox {
    Sandbox::new().with_example("puzzles")
}

#[test]
fn the_work_depends_on_the_program_and_not_on_the_size_of_the_answer() {
    let reversed = format!("{:?}", (1..=40).rev().collect::<Vec<_>>());
    let cases = [
        ("mirrored 1..=40", reversed.as_str()),
        ("reverse 1..=40", reversed.as_str()),
        ("shifted 123456789012345678901234567890", "123456789012345678901234567883"),
    ];
    for (problem, input) in cases {
        assert_eq!(puzzles().json(0, &format!("invert puzzles.spec --fuel 1e6 --fn {problem}"))["result"], input);
    }
}

#[test]
fn it_finds_factors_within_the_domain_and_shows_a_program_that_makes_them() {
    let sandbox = puzzles();
    let report = sandbox.json(0, "invert puzzles.spec --fn multiplied 91");
    assert!(["(7, 13)", "(13, 7)"].contains(&report["result"].as_str().unwrap()));
    let sandbox = sandbox.with("inverse.spec", report["source"].as_str().unwrap());
    assert_eq!(sandbox.json(0, "run inverse.spec --fn multiplied_inverse 91")["result"], report["result"]);
}

#[test]
fn a_slow_check_is_counted_and_goes_to_the_fast_engines() {
    let source = "fn spin(n: Int) -> Int { if n <= 0 { 0 } else { spin(n - 1) } }
        spec slow(y: Int) -> Int { y + spin(50000) }";
    let sandbox = Sandbox::new().with("slow.spec", source);
    let [interp, jit] =
        ["interp", "jit"].map(|engine| sandbox.json(0, &format!("invert slow.spec 5 --engine {engine}")));
    assert!(number(&jit["steps"]) > 200_000 && number(&jit["long_runs"]) > 0);
    assert_eq!((&interp["result"], &interp["steps"]), (&json!("5"), &jit["steps"]));
}

#[test]
fn without_an_answer_it_ends_at_a_limit() {
    let report = puzzles().json(3, "invert puzzles.spec --fn multiplied 13 --fuel 100000");
    assert_eq!(
        (&report["status"], &report["result"], &report["steps"]),
        (&json!("out_of_fuel"), &Json::Null, &json!(100_000))
    );
    assert_eq!(puzzles().json(3, "invert puzzles.spec --fn multiplied 13 --budget 0.1")["status"], "timeout");
    assert!(puzzles().refusal("invert puzzles.spec --fn mirrored --maximize").contains("only an Int"));
}

#[test]
fn maximizing_reports_the_best_so_far() {
    let best = |flags| puzzles().json(0, &format!("invert puzzles.spec --fn volume --maximize {flags}"));
    assert_eq!((&best("--fuel 1e6")["result"], &best("--fuel 1e6")["score"]), (&json!("10"), &json!("16000")));
    assert!((5_000..16_000).contains(&number(&best("5000")["score"])));
}
