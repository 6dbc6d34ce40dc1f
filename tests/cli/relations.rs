//! Specs with an `ensures` in place of a body.

use super::*;

#[test]
fn as_written_it_searches_through_the_values_of_any_type() {
    let source = "type Tree = Node(Tree, Bool, Tree) | Leaf
        fn below(n: Int) -> Int ensures result + 3 == n;
        fn backwards(xs: List<Int>) -> List<Int> ensures reverse(result) == xs;
        fn wrapped(t: Tree) -> (Option<Tree>, Bool) ensures result == (Some(t), true);
        fn none(n: Int) -> Bool ensures false;";
    let sandbox = Sandbox::new().with("f.spec", source);
    for (call, result) in [
        ("below -4", "-7"),
        ("backwards [-1,2]", "[2, -1]"),
        ("wrapped Node(Leaf,true,Leaf)", "(Some(Node(Leaf, true, Leaf)), true)"),
    ] {
        assert_eq!(sandbox.json(0, &format!("compare f.spec --fn {call}"))["result"], result);
    }
    assert_eq!(sandbox.json(3, "run f.spec --fn none 0 --fuel 1e6")["status"], "out_of_fuel");
}

#[test]
fn bisection_finds_a_program_by_itself() {
    let cases = [
        (std::fs::read_to_string(project("examples/root.spec")).unwrap(), "10**40", "100000000000000000000"),
        (
            "spec f(v: Int) -> Int requires 0 <= v ensures v < (1 + result) ** 3 && 0 <= result && v >= result ** 3;"
                .to_owned(),
            "10**30",
            "10000000000",
        ),
        (
            "spec f(a: Int, b: Int) -> Int requires b > 0 ensures (result - 1) * b < a && a <= result * b;".to_owned(),
            "-10**20 3",
            "-33333333333333333333",
        ),
        ("spec f(n: Int) -> Int requires n >= 1 ensures result >= 1 && (result - 1) ** 2 < n && n <= result * result;".to_owned(), "10**20+1", "10000000001"),
    ];
    for (source, args, result) in cases {
        let sandbox = Sandbox::new().with("f.spec", &source);
        let report = sandbox.json(0, "optimize f.spec -o fast.spec --cert f.cert");
        assert!(report["complexity"].as_str().is_some_and(|it| it.starts_with("O(log")), "{source}: {report}");
        sandbox.json(0, "verify f.cert --spec f.spec --program fast.spec");
        assert_eq!(sandbox.json(0, &format!("run f.spec {args}"))["result"], result);
    }
}

#[test]
fn a_candidate_is_used_once_it_satisfies_a_relation_that_has_one_result() {
    let cases = [
        (
            "spec f(n: Int) -> Int ensures 2 * result <= n && n <= 2 * result + 1;",
            "(n: Int) -> Int { n / 2 }",
            "10**20",
            "50000000000000000000",
        ),
        (
            "spec f(n: Int) -> (Int, Bool) ensures 2 * fst(result) + (if snd(result) { 1 } else { 0 }) == n;",
            "(n: Int) -> (Int, Bool) { (n / 2, n % 2 == 1) }",
            "2000000000001",
            "(1000000000000, true)",
        ),
        (
            "spec f(xs: List<Int>) -> List<Int> ensures [7, ..xs] == result;",
            "(xs: List<Int>) -> List<Int> { [7] ++ xs }",
            "[1000,2000,3000]",
            "[7, 1000, 2000, 3000]",
        ),
    ];
    for (spec, candidate, args, result) in cases {
        let sandbox = Sandbox::new().with("f.spec", format!("{spec}\nfn g{candidate}\ncandidate g for f;"));
        sandbox.json(0, "prove f.spec --cert f.cert --budget 60");
        sandbox.json(0, "verify f.cert --spec f.spec");
        assert_eq!(sandbox.json(0, &format!("run f.spec {args} --timeout 100"))["result"], result);
    }
}

#[test]
fn a_wrong_candidate_is_refuted_and_one_of_several_results_is_not_used() {
    let source = "spec f(n: Int) -> Int ensures result * result == n * n;
        fn wrong(n: Int) -> Int { n + 1 }
        fn other(n: Int) -> Int { -abs(n) }
        candidate wrong for f;
        candidate other for f;";
    let sandbox = Sandbox::new().with("f.spec", source);
    let claims = &sandbox.json(1, "prove f.spec")["claims"];
    assert_eq!((&claims[0]["status"], &claims[1]["status"]), (&json!("refuted"), &json!("unknown")));
    assert!(claims[1]["reason"].as_str().unwrap().contains("more than one result"));
    assert_eq!(sandbox.json(0, "optimize f.spec")["status"], "unimproved");
    assert_eq!(sandbox.json(0, "run f.spec -300000")["result"], "300000");
}
