//! When nothing is found, `optimize` says where the steps go, how far it got and what to try.

use super::*;

fn report(source: &str) -> Json {
    let report = Sandbox::new().with("f.spec", source).json(0, "optimize f.spec");
    assert_eq!(report["status"], "unimproved");
    report
}

fn text(field: &Json) -> &str {
    field.as_str().unwrap()
}

#[test]
fn the_costliest_line_is_the_innermost_that_is_the_users() {
    let library_call = "spec f(xs: List<List<Int>>, ys: List<List<Int>>) -> List<List<Int>> {
        let odd = [x for x in xs if len(x) % 2 == 1];
        [
            x for x in xs
            if contains(ys, [1, ..x])
        ] ++ odd
    }";
    let statement = "spec f(n: Int) -> Int {
        let mut x = 2;
        for i in 0..n {
            x = x + 1;
            for j in 0..n { x = (x * x + i * j) % 1009; }
        }
        x
    }";
    let helper = "fn wander(n: Int, x: Int) -> Int {
        if n <= 0 { x } else { wander(n - 1, x * x % 1009 + 1) }
    }
    spec f(n: Int) -> Int { wander(n, 2) }";
    for (source, line) in [(library_call, 5), (statement, 5), (helper, 2)] {
        let found = &report(source)["costliest_line"];
        assert_eq!((text(&found["file"]), number(&found["line"])), ("f.spec", line), "{found}");
        assert_eq!(text(&found["text"]), source.lines().nth(line as usize - 1).unwrap().trim());
        assert!((75..=100).contains(&number(&found["percent"])), "{found}");
    }
    assert_eq!(report("spec f(n: Int) -> Int { n + 1 }")["costliest_line"], Json::Null);
}

#[test]
fn each_stage_is_named_with_its_obstacle() {
    let collatz =
        "spec f(n: Int) -> Int { if n <= 1 { 0 } else { 1 + f(if n % 2 == 0 { n / 2 } else { 3 * n + 1 }) } }";
    let wander = "spec f(n: Int, x: Int) -> Int { if n <= 0 { x } else { f(n - 1, x * x % 1009 + 1) } }";
    let wrong = format!("{wander}\nfn guess(n: Int, x: Int) -> Int {{ x }}\ncandidate guess for f;");
    for (source, stage, obstacle) in [
        (collatz, "halting", "is not proved to halt"),
        (wander, "proposal", ""),
        (&wrong, "proof", "`guess` is not proved"),
    ] {
        let report = report(source);
        assert_eq!(report["stopped_at"], stage);
        assert!(text(&report["obstacle"]).contains(obstacle) && !text(&report["advice"]).is_empty(), "{report}");
        let notes = report["notes"].as_array().unwrap();
        assert_eq!(notes.iter().filter(|note| text(note).ends_with(text(&report["obstacle"]))).count(), 1, "{report}");
    }
}

#[test]
fn a_search_that_succeeds_explains_nothing() {
    let report = Sandbox::new().json(0, "optimize fib.spec");
    assert!(report["status"] == "improved" && report.get("stopped_at").is_none(), "{report}");
}
