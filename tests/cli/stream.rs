use std::io::{BufRead, BufReader};

use super::*;

fn lines(numbers: &[i64]) -> String {
    numbers.iter().map(|number| format!("{number}\n")).collect()
}

fn results(said: &Said) -> Vec<Json> {
    said.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn it_changes_over_in_mid_stream_without_repeating_or_losing_a_result() {
    let mut random = fastrand::Rng::with_seed(6);
    let numbers: Vec<i64> = (0..20_000).map(|_| random.i64(-50..50)).collect();
    let kadane = numbers.iter().scan((0, 0), |(best, ending), x| {
        *ending = (*ending + x).max(0);
        *best = *ending.max(best);
        Some(json!(best.to_string()))
    });
    let (expected, sandbox): (Vec<_>, _) = (kadane.collect(), Sandbox::new().with_example("best_run"));
    for schedule in ["auto", "paper"] {
        let said =
            sandbox.pipe(&lines(&numbers), &format!("stream best_run.spec --json --schedule {schedule} --no-store"));
        let results = results(&said);
        assert_eq!(results.iter().map(|it| it["result"].clone()).collect::<Vec<_>>(), expected);
        assert_eq!((&results[0]["program"], &results[19_999]["program"]), (&json!("spec"), &json!("derived")));
        assert!(said.err.contains("the last by an incremental program"), "{}", said.err);
    }
}

#[test]
fn sums_extremes_tests_and_loops_become_incremental() {
    let own = [
        "spec f(xs: List<Int>) -> Int { sum(xs) / len(xs) }",
        "spec f(xs: List<Int>) -> (Int, Int) { (last(xs, 0) - first(xs, 0), minimum(xs, 9)) }",
        "spec f(xs: List<Int>) -> Bool { is_sorted(xs) || contains(xs, 7) }",
        "spec f(xs: List<Int>) -> Int { fold(xs, 0, |h, x| (31 * h + x) % 1000003) }",
        "spec f(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => x + 2 * f(rest) } }",
    ];
    let examples = ["best_trade", "longest_streak", "pair_spread", "well_nested"];
    let examples = examples.map(|name| std::fs::read_to_string(project(&format!("examples/{name}.spec"))).unwrap());
    for source in examples.iter().map(String::as_str).chain(own) {
        let sandbox = Sandbox::new().with("f.spec", source);
        let report = sandbox.json(0, "optimize f.spec --stream --search guided -o fast.spec --cert f.cert");
        assert!(report["derivation"].to_string().contains("streaming"), "{source}");
        sandbox.json(0, "verify f.cert --spec f.spec --program fast.spec");
    }
}

#[test]
fn a_tuple_of_lists_has_no_incremental_program() {
    let source = "spec f(xs: List<Int>) -> (List<Int>, List<Int>) {
        fold(xs, ([], []), |(low, high), x| if x < 0 { (low ++ [x], high) } else { (low, high ++ [x]) })
    }";
    let report = Sandbox::new().with("f.spec", source).json(0, "optimize f.spec --stream --search guided");
    assert_eq!((&report["finished"], &report["notes"]), (&json!(true), &json!(["no incremental program was found"])));
}

#[test]
fn a_result_is_flushed_before_the_next_line_and_a_closed_pipe_ends_it_quietly() {
    let sandbox = Sandbox::new().with_example("best_run");
    let mut child = sandbox.start("stream best_run.spec");
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (element, result) in [("3\n-", "3"), ("1\n", "3"), ("\r\n5\r\n", "7")] {
        input.write_all(element.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), result);
    }
    drop(output);
    // A process that another test is starting may hold the pipe open a moment longer.
    while input.write_all(b"1\n").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_bad_line_is_named_after_all_earlier_results() {
    let sandbox =
        Sandbox::new().with("f.spec", "spec f(xs: List<Int>) -> Int requires all([x > 0 for x in xs]) { product(xs) }");
    for (bad, problem) in
        [("five", "line 4: "), ("5 6", "line 4: "), ("2.5", "line 4: "), ("0", "up to line 4 is outside the domain")]
    {
        let said = sandbox.pipe(&format!("2\n\n3\n{bad}\n4\n"), "stream f.spec");
        assert_eq!((said.exit, said.out.as_str()), (2, "2\n6\n"));
        assert!(said.err.contains(problem), "{}", said.err);
    }
    let results = results(&sandbox.pipe("2\nx", "stream f.spec --json"));
    assert_eq!((&results[0]["result"], &results[1]["diagnostics"][0]["line"]), (&json!("2"), &json!(2)));
}

#[test]
fn elements_are_written_as_in_a_data_file() {
    let sandbox =
        Sandbox::new().with("f.spec", "spec f(xs: List<(Int, Int)>) -> Int { sum([a * b for (a, b) in xs]) }");
    assert_eq!(sandbox.pipe("(1, 2)\n[3, 4]\n5;6", "stream f.spec").out, "2\n14\n44\n");
}

#[test]
fn a_spec_of_one_number_gives_its_values() {
    let sandbox = Sandbox::new().with_example("pi").with_example("choose");
    assert_eq!(sandbox.specc("stream pi.spec --take 21").out.replace('\n', ""), "314159265358979323846");
    assert!(sandbox.specc("stream fib.spec --take 91").out.ends_with("\n2880067194370816120\n"));
    assert!(sandbox.refusal("stream choose.spec").contains("one list or one Int"));

    let said = sandbox.specc("stream fib.spec --json --fuel 10000");
    let last = results(&said).pop().unwrap();
    assert_eq!((said.exit, &last["status"], &last["steps"]), (3, &json!("out_of_fuel"), &json!(10_000)));
}
