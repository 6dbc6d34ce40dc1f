use std::io::{BufRead, BufReader};

use super::*;

/// The search never ends, so it gets a budget that is enough on a slow machine only if a short one is not.
fn shortest(sandbox: &Sandbox, line: &str, is_enough: impl Fn(&Json) -> bool) -> Json {
    let reports = [1, 8, 60].into_iter().map(|budget| sandbox.json(0, &format!("shortest {line} --budget {budget}")));
    reports.into_iter().find(is_enough).expect("a short program is found")
}

#[test]
fn the_shortest_program_is_certified_and_is_sped_up_like_any_other() {
    let sandbox = Sandbox::new().with_example("rabbits");
    let report = shortest(&sandbox, "rabbits.spec -o short.specb --cert short.cert", |it| {
        2 * number(&it["bits"]) < number(&it["spec_bits"])
    });
    assert!(report["bounds"].as_array().unwrap().iter().map(number).is_sorted_by(|a, b| a > b));
    assert_eq!(sandbox.json(0, "build short.specb -o again.specb")["bits"], report["bits"]);
    sandbox.json(0, "verify short.cert --spec rabbits.spec --program short.specb");
    let run = sandbox.json(0, "run short.specb 90");
    assert_eq!((&run["result"], &run["program"]), (&json!("2880067194370816120"), &json!("derived")));
}

#[test]
fn enumeration_finds_what_no_simplification_does() {
    let source =
        "spec size(n: Int) -> Int { if n < 0 { size(n + 1) + 1 } else if n > 0 { size(n - 1) + 1 } else { 0 } }";
    let sandbox = Sandbox::new().with("size.spec", source);
    let mut child = sandbox.start("shortest size.spec --budget 100");
    let mut bounds = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(bounds.any(|line| line.unwrap().ends_with("by enumeration")));
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn a_program_that_only_passes_the_tests_is_not_reported() {
    let sandbox =
        Sandbox::new().with("f.spec", "spec f(n: Int) -> Int { if n * n == 15241578750190521 { 0 } else { n } }");
    let report = shortest(&sandbox, "f.spec -o short.spec", |_| true);
    assert!(number(&report["bits"]) <= number(&report["spec_bits"]));
    assert_eq!(sandbox.json(0, "run --plain short.spec -123456789")["result"], "0");
}

#[test]
#[cfg(unix)]
fn an_interrupt_keeps_what_is_proved() {
    let sandbox = Sandbox::new().with_example("rabbits");
    let mut child = sandbox.start("shortest rabbits.spec --budget 1000 -o short.specb --cert short.cert");
    let mut bounds = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(bounds.nth(1).is_some());
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert!(child.wait().unwrap().success());
    sandbox.json(0, "verify short.cert --spec rabbits.spec --program short.specb");
}
