//! `specc prove`, and candidates in a run.

use super::*;

const CLAIMS: &str = "
lemma twice<T>(xs: List<T>) { len(xs ++ xs) == 2 * len(xs) }
lemma small(n: Int) requires n > 0 { n * n > n }
fn spin(n: Int) -> Int { spin(n + 1) }
lemma reflexive() { spin(0) == spin(0) }
";

const CANDIDATE: &str = "
spec up_to(n: Int) -> Int requires n >= 0 { if n == 0 { 0 } else { 2 * n - 1 + up_to(n - 1) } }
fn square(n: Int) -> Int { n * n }
";

#[test]
fn each_claim_gets_its_verdict_and_the_proved_ones_a_certificate() {
    let sandbox = Sandbox::new().with("claims.spec", CLAIMS);
    let claims = &sandbox.json(1, "prove claims.spec --budget 100 --cert claims.cert")["claims"];
    let statuses: Vec<_> = (0..3).map(|index| claims[index]["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["proved", "refuted", "unknown"]);
    assert_eq!(claims[1]["counterexample"], "n = 1");
    assert!(claims[2]["reason"].as_str().unwrap().contains("`spin` is not proved to halt"));
    assert_eq!(sandbox.json(0, "verify claims.cert --spec claims.spec")["not_covered"], json!(["small", "reflexive"]));
}

#[test]
fn a_proved_candidate_is_certified_and_answers() {
    for claim in ["candidate square for up_to;", "candidate square for up_to within 1;"] {
        let sandbox = Sandbox::new().with("square.spec", format!("{CANDIDATE}{claim}"));
        assert_eq!(sandbox.json(0, "prove square.spec --budget 100 --cert square.cert")["status"], "proved");
        assert_eq!(sandbox.json(0, "verify square.cert --spec square.spec")["not_covered"], json!([]));
        assert_eq!(sandbox.json(0, "run square.spec 10**12 --timeout 100")["result"], format!("1{}", "0".repeat(24)));
    }
}

#[test]
fn a_candidate_that_is_slower_than_it_claims_is_not_proved() {
    let source = "spec total(xs: List<Int>) -> Int { sum(xs) }
        fn folded(xs: List<Int>) -> Int { fold(xs, 0, |a, x| a + x) }
        candidate folded for total within log2(len(xs));";
    let report = Sandbox::new().with("slow.spec", source).json(1, "prove slow.spec --budget 100");
    assert!(report["claims"][0]["reason"].as_str().unwrap().contains("proved equal"));
}

#[test]
fn a_type_that_is_named_like_a_type_parameter_is_another_type() {
    let source = "type Sort0 = S
        type P<T> = P
        fn h<T>(p: P<T>) -> Int;
        lemma same(q: P<Sort0>) { h(q) == h(q) }
        lemma other<A>(p: P<A>) { let (a, b): (P<A>, P<Sort0>) = (P, P); h(a) == h(b) }";
    let sandbox = Sandbox::new().with("two.spec", source);
    let claims = &sandbox.json(1, "prove two.spec --budget 100 --cert two.cert")["claims"];
    assert!(claims[1]["reason"].as_str().unwrap().starts_with("it depends on `h`"), "{claims}");
    assert_eq!(sandbox.json(0, "verify two.cert --spec two.spec")["not_covered"], json!(["other"]));
}

#[test]
fn a_requires_that_no_input_meets_draws_a_warning() {
    let source = "lemma never(n: Int) requires n > 10 && n < 5 { n == n + 1 }
        lemma seldom(n: Int) requires 3 * n == 370371 { n > 0 }
        spec none(xs: List<Int>) -> Int requires len(xs) < 0 { sum(xs) }";
    let sandbox = Sandbox::new().with("empty.spec", source);
    for (command, name) in [("prove", "`never`"), ("optimize", "`none`")] {
        let said = sandbox.specc(&format!("{command} empty.spec --budget 100"));
        let warnings: Vec<_> = said.err.lines().filter(|line| line.starts_with("warning")).collect();
        assert!(said.exit == 0 && matches!(warnings[..], [only] if only.contains(name)), "{said:?}");
    }
}

#[test]
fn a_call_that_no_run_makes_is_given_as_no_example() {
    let source = "fn g(n: Int) -> Int requires n >= 0 { if n == 0 { 0 } else { n + g(n - 1) } }
        spec f(xs: List<Int>) -> Int { sum([g(i) * x for (i, x) in zip(0..len(xs), xs)]) }";
    let said = Sandbox::new().with("f.spec", source).specc("optimize f.spec");
    assert!(said.err.ends_with("`f` calls `g(i)` without a proof of `i >= 0`, its `requires`\n"), "{said:?}");
}
