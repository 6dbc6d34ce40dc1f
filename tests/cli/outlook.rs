//! What is gained is named, and a run that gains nothing says so.

use std::io::{BufRead, BufReader};

use super::*;

const PARITY: &str = "
fn even(xs: List<Int>) -> Bool { match xs { [] => true, [_, ..rest] => odd(rest) } }
fn odd(xs: List<Int>) -> Bool { match xs { [] => false, [_, ..rest] => even(rest) } }
spec pairs_up(xs: List<Int>) -> Bool { even(xs) }";

#[test]
fn a_gain_is_named_and_a_slower_program_is_not_offered() {
    let slow_candidate = "spec f(xs: List<Int>) -> Int { len(xs) }
        fn twice(xs: List<Int>) -> Int { 2 * len(xs) - len(xs) }
        candidate twice for f;";
    // Its worst case takes a text and a pattern that are made for each other.
    let glob = "spec f(pattern: List<Int>, text: List<Int>) -> Bool {
        match (pattern, text) {
            ([], _) => text == [],
            (['*', ..more], []) => f(more, []),
            (['*', ..more], _) => f(more, text) || f(pattern, drop(text, 1)),
            ([p, ..more], [c, ..rest]) => p == c && f(more, rest),
            _ => false,
        }
    }";
    assert_eq!(Sandbox::new().with("f.spec", glob).json(0, "optimize f.spec")["gain"], "growth");
    for (source, status, gain) in [
        (PARITY, "unimproved", "none"),
        (slow_candidate, "unimproved", "none"),
        ("spec f(xs: List<Int>) -> Int { sum([x * x for x in reverse(xs)]) }", "improved", "constant"),
        ("spec f(xs: List<Int>) -> Int { sum([a * b for (a, b) in pairs(xs)]) }", "improved", "growth"),
    ] {
        let sandbox = Sandbox::new().with("f.spec", source);
        // The second time, it is from the store.
        for report in [(); 2].map(|()| sandbox.json(0, "optimize f.spec")) {
            assert_eq!((&report["status"], &report["gain"]), (&json!(status), &json!(gain)), "{source}");
            let measured = &report["measured"];
            assert!(gain == "none" || number(&measured["steps"]) < number(&measured["spec_steps"]), "{report}");
        }
    }
}

#[test]
fn a_hopeless_run_says_so_and_how_long_it_may_take() {
    let source = "fn wander(n: Int, x: Int) -> Int { if n == 0 { x } else { wander(n - 1, x * x % 1009 + 1) } }
        spec f(n: Int) -> Int requires n >= 0 { wander(n, 2) }";
    let sandbox = Sandbox::new().with("f.spec", source);
    for schedule in ["auto", "paper"] {
        let mut child = sandbox.start(&format!("run f.spec 10**18 --schedule {schedule} --timeout 100"));
        let said = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(said.starts_with("note: no faster program was found for `f`") && said.contains("years"), "{said}");
    }
    assert!(!sandbox.specc("run fib.spec 10**6").err.contains("no faster"));
}

#[test]
fn a_costly_requires_is_sped_up_too() {
    let source = "spec total(ids: List<Int>) -> Int requires all([a != b for (a, b) in pairs(ids)]) { sum(ids) }";
    let sandbox = Sandbox::new().with("total.spec", source);
    assert_eq!(sandbox.json(0, "run total.spec 0..100000 --timeout 100")["result"], "4999950000");
    assert!(
        sandbox.refusal("run --plain total.spec '(0..100000) ++ [99999]' --timeout 100").contains("outside the domain")
    );
}
