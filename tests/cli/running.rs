use super::*;

const HOGS: &str = "
    fn deep(n: Int) -> Int { 1 + deep(n) }
    fn spin(n: Int) -> Int { spin(n) }
    fn guarded(n: Int) -> Int requires spin(n) > 0 { n }
    type Tree = Leaf | Fork(Tree, Tree)
    fn shared(n: Int) -> Tree { if n == 0 { Leaf } else { let half = shared(n - 1); Fork(half, half) } }
";

#[test]
fn the_result_goes_to_standard_output_and_the_rest_to_standard_error() {
    let said = Sandbox::new().specc("run fib.spec 90");
    assert_eq!((said.exit, said.out.as_str()), (0, "2880067194370816120\n"));
    let labels: Vec<_> = said.err.lines().map(|line| line[..12].trim()).collect();
    assert_eq!(labels, ["answered by", "proved bound", "its steps", "all steps"]);
    assert_eq!(Sandbox::new().specc("run fib.spec 9 --quiet").err, "");
}

#[test]
fn the_paper_schedule_gives_the_same_figures_every_time() {
    let sandbox = Sandbox::new();
    let [report, again] = ["auto", "interp"]
        .map(|engine| sandbox.json(0, &format!("run fib.spec 90 --schedule paper --no-store --engine {engine}")));
    assert_eq!(report, again);
    let [a, b, c] = ["a", "b", "c"].map(|part| number(&report["steps_by"][part]));
    assert_eq!((a, b, a + b + c), (c.div_ceil(8), c.div_ceil(8), number(&report["steps"])));
    assert!(a + b + c <= (4 * number(&report["known_at"])).max(5 * number(&report["bound"])));
    assert!(!sandbox.path("store").exists());
}

#[test]
fn a_plain_run_is_done_exactly_when_the_fuel_suffices() {
    let sandbox = Sandbox::new();
    let steps = number(&sandbox.json(0, "run --plain fib.spec 15")["steps"]);
    assert_eq!(sandbox.json(0, &format!("run --plain fib.spec 15 --fuel {steps}"))["result"], "610");
    let short = sandbox.json(3, &format!("run --plain fib.spec 15 --fuel {}", steps - 1));
    assert_eq!((&short["status"], number(&short["steps"])), (&json!("out_of_fuel"), steps - 1));
    // Arguments take none.
    assert_eq!(sandbox.json(0, "run --plain fib.spec fib(15)-610 --fuel 5")["result"], "0");
}

#[test]
fn limits_end_a_run_wherever_it_is() {
    let sandbox = Sandbox::new().with("hogs.spec", HOGS);
    let cases = [
        ("run hogs.spec --fn deep 1 --max-memory 32M", "out_of_memory"),
        ("run hogs.spec --fn deep 1 --max-memory 32M --schedule paper", "out_of_memory"),
        ("run hogs.spec --fn spin deep(1) --max-memory 32M", "out_of_memory"),
        ("run hogs.spec --fn shared 90 --max-memory 8M", "out_of_memory"),
        ("eval hogs.spec 3**10**12 --max-memory 1M", "out_of_memory"),
        ("run hogs.spec --fn spin 1 --timeout 0.05", "timeout"),
        ("run hogs.spec --fn spin 1 --timeout 0.05 --schedule paper", "timeout"),
        ("run hogs.spec --fn guarded 1 --timeout 0.05 --plain", "timeout"),
        ("compare hogs.spec --fn spin 1 --timeout 0.05", "timeout"),
        ("optimize fib.spec --search exhaustive --timeout 0", "timeout"),
        ("shortest fib.spec --budget 300 --timeout 0", "timeout"),
        ("run hogs.spec --fn spin 1 --fuel 1e6", "out_of_fuel"),
    ];
    for (line, status) in cases {
        assert_eq!(sandbox.json(3, line)["status"], status, "{line}");
    }
}

#[test]
fn the_time_limit_holds_while_input_does_not_come() {
    let sandbox = Sandbox::new();
    for line in ["run fib.spec @-", "prove /dev/stdin", "verify /dev/stdin"] {
        let mut child = sandbox.start(&format!("{line} --timeout 0.05"));
        let _open = child.stdin.take();
        assert_eq!(child.wait().unwrap().code(), Some(3), "{line}");
    }
}

#[test]
fn a_reader_that_leaves_early_is_no_failure() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.start("eval fib.spec 0..1000000 --quiet");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_prompt_evaluates_defines_and_carries_on_after_a_mistake() {
    let session = "fn twice(n: Int) -> Int {\n  2 * n\n}\ntwice(fib(10))\nfob(1)\n:reload\ntwice(1)\n[fib(3)]\n";
    let said = Sandbox::new().pipe(session, "repl fib.spec");
    assert_eq!((said.exit, said.out.as_str()), (0, "110\n[2]\n"));
    assert!(said.err.contains("did you mean `fib`?") && said.err.contains("there is no function `twice`"));
}

#[test]
fn a_definition_at_the_prompt_replaces_the_last_of_its_name() {
    let session = "const K: Int = 1;\nfn g() -> Int { K }\nconst K: Int = 2;\n// a remark\ng()\nconst K: Bool = true;\ng()\nquit\n3";
    let said = Sandbox::new().pipe(session, "repl --quiet");
    assert_eq!(said.out, "2\n2\n");
    assert!(said.err.starts_with("error: expected `Int`, found `Bool`"), "{said:?}");
}

#[test]
fn a_warning_is_shown_with_the_result() {
    let sandbox = Sandbox::new().with("half.spec", "spec half(n: Int) -> Int {\n    n // 2\n}");
    let said = sandbox.specc("run half.spec 8");
    assert!(said.out == "8\n" && said.err.starts_with("warning: this is a comment, not a division"), "{said:?}");
    assert_eq!(sandbox.specc("run half.spec 8 --quiet").err, "");
}

#[test]
fn an_index_out_of_range_draws_a_warning_and_the_run_goes_on() {
    let rises = "spec rises(xs: List<Int>) -> Int { count(0..len(xs), |i| xs[i] < xs[i + 1]) }";
    let sandbox = Sandbox::new().with("rises.spec", rises);
    let said = sandbox.specc("run rises.spec [1,2,-1] --plain");
    assert!(said.out == "2\n" && said.err.starts_with("warning: this index is out of range in `rises(["), "{said:?}");
    assert_eq!(sandbox.json(0, "check rises.spec")["diagnostics"][0]["column"], 66);
}

#[test]
fn the_prompt_takes_aliases_records_and_loops() {
    let session = "alias Name = Text;\ntype Pet = Pet(name: Name, age: Int)\nconst alias: Int = 2;\nalias + 1\n\
                   { let mut pet = Pet(\"Rex\", 0);\nfor i in 0..4 { pet.age += i; }\npet }";
    assert_eq!(Sandbox::new().pipe(session, "repl --quiet").out, "3\nPet(name: \"Rex\", age: 6)\n");
}
