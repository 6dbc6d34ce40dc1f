//! `--jobs` changes the time that a search takes, and nothing else.

use super::*;

fn report_and_certificate(sandbox: &Sandbox, line: &str, jobs: usize) -> (Json, Vec<u8>) {
    let mut report = sandbox.json(0, &format!("optimize {line} --no-store --cert out.cert --jobs {jobs}"));
    report["seconds"].take();
    (report, std::fs::read(sandbox.path("out.cert")).unwrap())
}

#[test]
fn any_number_of_threads_finds_the_same_proof_in_the_same_ticks() {
    let with_candidates = "
        spec best(xs: List<Int>) -> Int { maximum([sum(s) for s in segments(xs)], 0) }
        fn wrong(xs: List<Int>) -> Int { sum(xs) }
        fn scan(xs: List<Int>) -> Int { fst(fold(xs, (0, 0), |(top, here), x| (max(top, here + x), max(0, here + x)))) }
        candidate wrong for best;
        candidate scan for best;";
    let sandbox = Sandbox::new().with_example("legs").with("best.spec", with_candidates);
    for line in ["fib.spec", "best.spec", "legs.spec --search exhaustive"] {
        let alone = report_and_certificate(&sandbox, line, 1);
        assert_eq!(report_and_certificate(&sandbox, line, 3), alone, "{line}");
        let unproved = alone.0["notes"].as_array().unwrap().iter().filter(|it| it.to_string().contains("not proved"));
        assert_eq!(unproved.count(), usize::from(line == "best.spec"), "{}", alone.0["notes"]);
    }
    assert!(sandbox.refusal("optimize fib.spec --jobs 0").contains("1 or more"));
}

#[test]
fn the_best_stored_pair_is_not_the_one_that_came_last() {
    let source = "
        spec best(xs: List<Int>) -> Int { maximum([sum(s) for s in segments(xs)], 0) }
        fn slow(xs: List<Int>) -> Int { match xs { [] => 0, [_, ..rest] => max(start(xs), slow(rest)) } }
        fn start(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => max(0, x + start(rest)) } }
        candidate slow for best;";
    for jobs in [1, 2] {
        let sandbox = Sandbox::new().with("best.spec", source);
        sandbox.json(0, &format!("optimize best.spec --jobs {jobs}"));
        let stored = &sandbox.json(0, "store list")["specs"][0];
        assert!(number(&stored["programs"]) > 1 && stored["complexity"] == "O(n)", "{stored}");
    }
}
