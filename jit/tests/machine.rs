//! What a run promises beyond its result: depth, sharing, limits, deadlines and the change of engines.

use std::thread;
use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Image, LoadError, Run, Sketch, Status};
use specc_lang::Module;
use specc_vm::reference::{self, Limits};
use specc_vm::{FuncId, Int, Program, Value};

const ENGINES: [Engine; 3] = [Engine::Interp, Engine::Auto, Engine::Jit];
/// More steps than any of these runs needs, but few enough that one which goes astray ends.
const PLENTY: u64 = 1 << 30;
const KB: usize = 1 << 10;
const MB: usize = 1 << 20;

fn compile(source: &str, name: &str) -> (Program, FuncId) {
    let compiled = Module::parse("programs.spec", source).and_then(|module| module.compile(&[name])).unwrap();
    (compiled.program, compiled.entries[0])
}

fn program(name: &str) -> (Program, FuncId) {
    compile(include_str!("programs.spec"), name)
}

fn load(name: &str) -> Executable {
    let (program, entry) = program(name);
    Executable::new(&program, entry).unwrap()
}

fn finish(executable: &Executable, args: &[Value], engine: Engine, memory_limit: usize) -> Run {
    let mut run = Run::new(executable, args, engine, memory_limit);
    assert_eq!(run.resume(PLENTY), Status::Done);
    run
}

/// Checks each engine against the definition of U.
fn agree((program, entry): &(Program, FuncId), inputs: &[Vec<Value>], memory_limit: usize) {
    let executable = Executable::new(program, *entry).unwrap();
    for engine in ENGINES {
        for args in inputs {
            let expected = reference::run(program, *entry, args, Limits { fuel: u64::MAX, max_int_bits: usize::MAX });
            let run = finish(&executable, args, engine, memory_limit);
            assert_eq!(Ok((run.result(), run.steps())), expected, "{engine:?} on {args:?}");
        }
    }
}

fn leaf() -> Value {
    Value::data(0, vec![])
}

#[test]
fn operators_agree_at_the_edges_of_a_word() {
    let powers = [1, 31, 32, 61, 62, 63, 64, 126, 127].map(|bits| Int::ONE << bits);
    let near = powers.iter().flat_map(|power| [power - 1, power.clone(), power + 1]);
    let others = [0, 7, 1_000_003, i64::MAX / 14, i64::MAX / 14 + 1].map(Int::from);
    let edges: Vec<Int> = near.chain(others).flat_map(|int| [-&int, int]).collect();
    // Each operator has a function and a run of its own, since one big result sends the rest to the interpreter.
    for op in ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="] {
        let result = if "+-*/%".contains(op) { "Int" } else { "Bool" };
        let cases: String = edges.iter().zip(1..).map(|(edge, case)| format!("{case} => a {op} {edge}, ")).collect();
        let source =
            format!("fn f(case: Int, a: Int, b: Int) -> {result} {{ match case {{ {cases} _ => a {op} b }} }}");
        let mut inputs = Vec::new();
        for (a, (b, case)) in edges.iter().flat_map(|a| edges.iter().zip(1_i64..).map(move |b| (a, b))) {
            inputs.push(vec![0.into(), a.clone().into(), b.clone().into()]);
            inputs.push(vec![case.into(), a.clone().into(), 0.into()]);
        }
        agree(&compile(&source, "f"), &inputs, MB);
    }
}

#[test]
fn collections_keep_lists_and_big_integers_alive() {
    agree(&program("sorted"), &[vec![3000.into()]], 2 * MB);
    agree(&program("tides"), &[vec![20_000.into()]], 4 * MB);
}

#[test]
fn more_values_than_registers_cross_calls_and_loops() {
    let names = |range: std::ops::Range<usize>| range.map(|i| format!("x{i}")).collect::<Vec<_>>();
    let params = names(0..90).join(": Int, ");
    let (front, back, all) = (names(0..7).join(", "), names(8..90).join(", "), names(0..90).join(" - "));
    let source = format!(
        "fn f(n: Int, {params}: Int) -> Int {{
            if n == 0 {{ {all} }}
            else if n % 3 == 0 {{ f(n - 1, {back}, x7 * x80 + 1, {front}) }}
            else {{ sum([f(n - 1, {back}, {front}, x7 * 1000), {all}]) - {all} }}
        }}"
    );
    let args = |n| [n].into_iter().chain(1..=90).map(Value::from).collect();
    agree(&compile(&source, "f"), &[args(0), args(5), args(400)], MB);
}

#[test]
fn recursion_goes_ten_million_calls_deep() {
    for engine in ENGINES {
        assert_eq!(finish(&load("depth"), &[10_000_000.into()], engine, 128 * MB).result(), 10_000_000.into());
    }
}

#[test]
fn long_values_cross_in_both_directions() {
    let list = finish(&load("count_down"), &[1_000_000.into()], Engine::Jit, 256 * MB).result();
    let reversed = finish(&load("backwards"), &[list], Engine::Interp, 256 * MB).result();
    assert!(reversed == Value::list((1..=1_000_000).map(Value::from)));
}

#[test]
fn shared_values_stay_shared_in_both_directions() {
    let tree = finish(&load("doubled"), &[5000.into(), leaf()], Engine::Auto, MB).result();
    let expected = (1..=5000).rfold(leaf(), |tree, n| Value::data(1, vec![tree.clone(), n.into(), tree]));
    assert!(tree == expected);
    assert!(finish(&load("same_tree"), &[tree], Engine::Auto, MB).result() == expected);
}

#[test]
fn a_loop_that_keeps_nothing_runs_in_constant_memory() {
    let big = Value::from(Int::from(10).pow(1000));
    for engine in ENGINES {
        let run = finish(&load("churn"), &[100_000.into(), big.clone()], engine, usize::MAX);
        assert_eq!(run.result(), 0.into());
        assert!(run.memory_used() < 2 * MB, "{} bytes", run.memory_used());
        assert_eq!(finish(&load("even"), &[3_000_001.into()], engine, KB).result(), false.into());
    }
}

#[test]
fn tuples_take_no_heap() {
    let executable = load("tuples");
    for engine in ENGINES {
        let before = Run::new(&executable, &[0.into()], engine, MB).memory_used();
        assert_eq!(finish(&executable, &[100_000.into()], engine, MB).memory_used(), before);
    }
}

#[test]
fn the_stack_the_heap_and_integers_are_all_limited() {
    for (name, arg) in [("bottomless", 0.into()), ("hoard", Value::list([])), ("swell", 3.into())] {
        let stops = ENGINES.map(|engine| {
            let mut run = Run::new(&load(name), std::slice::from_ref(&arg), engine, 4 * MB);
            assert_eq!(run.resume(PLENTY), Status::OutOfMemory, "{name}");
            let steps = run.steps();
            assert_eq!((run.resume(1000), run.steps()), (Status::OutOfMemory, steps));
            run.set_memory_limit(16 * MB);
            assert_eq!(run.resume(PLENTY), Status::OutOfMemory);
            assert!(run.steps() > steps, "{name} goes on under a higher limit");
            (steps, run.steps(), run.memory_used())
        });
        assert_eq!(stops, [stops[0]; 3], "{name}");
    }
}

#[test]
fn memory_cannot_run_out_in_a_step_that_was_not_paid_for() {
    let executable = load("swell");
    let outcome = |fuel| {
        let mut run = Run::new(&executable, &[3.into()], Engine::Jit, 64 * KB);
        (run.resume(fuel), run.steps())
    };
    let (_, steps) = outcome(PLENTY);
    assert_eq!(outcome(steps), (Status::Paused, steps));
    assert_eq!(outcome(steps + 1), (Status::OutOfMemory, steps));
}

#[test]
fn a_lower_limit_frees_garbage_before_it_fails() {
    let mut run = Run::new(&load("churn"), &[1_000_000.into(), 5.into()], Engine::Interp, 64 * MB);
    run.resume(1_000_000);
    assert!(run.memory_used() > 8 * KB);
    run.set_memory_limit(8 * KB);
    assert_eq!(run.resume(1000), Status::Paused);
    assert!(run.memory_used() <= 8 * KB);
}

#[test]
fn a_deadline_stops_a_run_which_can_then_go_on() {
    for engine in ENGINES {
        let mut run = Run::new(&load("forever"), &[0.into()], engine, MB);
        assert_eq!(run.resume_until(u64::MAX, Instant::now() + Duration::from_millis(5)), Status::TimedOut);
        let steps = run.steps();
        assert_eq!((run.resume(7), run.steps()), (Status::Paused, steps + 7));
    }
}

#[test]
fn a_deadline_stops_a_run_within_one_huge_step() {
    let (program, entry) = compile("fn f(n: Int) -> Int { n * n }", "f");
    let huge = (Int::ONE << 20_000_000) - Int::ONE;
    let mut run = Run::new(&Executable::new(&program, entry).unwrap(), &[huge.clone().into()], Engine::Auto, 256 * MB);
    assert_eq!((run.resume_until(u64::MAX, Instant::now()), run.steps()), (Status::TimedOut, 0));
    assert_eq!(run.resume(PLENTY), Status::Done);
    assert!(run.result() == Value::from((&huge << 20_000_000) - &huge));
}

#[test]
fn hot_code_is_compiled_in_mid_run() {
    let executable = load("depth");
    let mut run = Run::new(&executable, &[3_000_000.into()], Engine::Auto, 64 * MB);
    run.resume(1000);
    assert!(!executable.is_compiled());
    assert_eq!(run.resume(10_000_000), Status::Paused);
    // Another thread compiles it.
    assert!((0..60_000).any(|_| executable.is_compiled() || (thread::sleep(Duration::from_millis(1)), false).1));
    assert_eq!(run.resume(PLENTY), Status::Done);
    let interpreted = finish(&executable, &[3_000_000.into()], Engine::Interp, 64 * MB);
    assert_eq!((run.result(), run.steps()), (interpreted.result(), interpreted.steps()));
}

#[test]
fn many_runs_wait_at_once_and_move_between_threads() {
    let executable = load("count_down");
    let mut runs: Vec<Run> =
        (0..10_000).map(|n| Run::new(&executable, &[(n % 40).into()], Engine::Auto, 64 * KB)).collect();
    while runs.iter_mut().map(|run| run.resume(50)).filter(|&status| status == Status::Paused).count() > 5000 {}
    drop(executable);
    thread::scope(|scope| {
        for chunk in runs.chunks_mut(4000) {
            scope.spawn(|| {
                for (run, n) in chunk.iter_mut().zip(0..) {
                    assert_eq!(run.resume(PLENTY), Status::Done);
                    assert_eq!(run.result(), Value::list((1..=n % 40).rev().map(Value::from)));
                }
            });
        }
    });
}

#[test]
fn what_cannot_run_is_not_loaded() {
    let (mut program, entry) = program("add");
    program.functions[entry.0 as usize].code.pop();
    assert!(matches!(Executable::new(&program, entry), Err(LoadError::Malformed(_))));
    program.functions[entry.0 as usize].code.clear();
    assert_eq!(Executable::new(&program, entry).err(), Some(LoadError::Opaque("add".into())));
}

#[test]
#[should_panic(expected = "wrong type")]
fn arguments_are_checked_all_the_way_down() {
    Run::new(&load("same_tree"), &[Value::data(1, vec![leaf(), 1.into(), 2.into()])], Engine::Auto, MB);
}

#[test]
fn a_sketch_is_stored_as_its_value_would_be() {
    let (program, entry) = compile("fn same(xs: List<(List<Int>, Option<List<Int>>)>) -> Int { 0 }", "same");
    let row = |note: Option<&'static str>| {
        let fields = Vec::from_iter(note.map(|text| Sketch::Text(text.into())));
        Sketch::Data(
            0,
            vec![Sketch::Value(Value::list([(Int::ONE << 200).into()])), Sketch::Data(note.is_some().into(), fields)],
        )
    };
    let (notes, mut list) =
        ([Some("café"), None, Some(""), Some("café")], Executable::new(&program, entry).unwrap().list_argument(0));
    notes.iter().for_each(|&note| list.push_sketch(&row(note)));
    assert_eq!(list.finish().to_value(), Value::list(notes.map(|note| row(note).into())));
}

#[test]
fn runs_of_different_programs_share_an_argument_and_never_move_it() {
    let source = "
        fn make(n: Int) -> List<(Int, Int)> { [(i, 2 ** (i % 150)) for i in 0..n] }
        fn keep(xs: List<(Int, Int)>) -> List<(Int, Int)> { [(len([i + 1 for i in 0..100000]), 2 ** 70), ..xs] }
        fn total(xs: List<(Int, Int)>) -> Int { sum([a + b for (a, b) in reverse(xs)]) }";
    let [make, keep, total] = ["make", "keep", "total"].map(|name| compile(source, name));
    let [make, keep, total] = [make, keep, total].map(|(program, entry)| Executable::new(&program, entry).unwrap());
    let pair = |i: usize| Value::data(0, vec![Int::from(i).into(), (Int::ONE << (i % 150)).into()]);
    let mut built = total.list_argument(0);
    (0..5000).for_each(|i| built.push(&pair(i)));
    let sum: Int = (0..5000).map(|i| Int::from(i) + (Int::ONE << (i % 150))).sum();

    for list in [finish(&make, &[5000.into()], Engine::Auto, 8 * MB).into_image().unwrap(), built.finish()] {
        let finish_on = |executable, argument: &Image, engine| {
            let mut run = Run::on(executable, std::slice::from_ref(argument), engine, 16 * MB);
            assert_eq!(run.resume(PLENTY), Status::Done);
            run
        };
        assert!(Run::on(&total, std::slice::from_ref(&list), Engine::Auto, MB).memory_used() < KB);
        let longer = finish_on(&keep, &list, Engine::Auto).into_image().unwrap();
        assert!(list.to_value() == Value::list((0..5000).map(pair)));
        drop(list);
        for engine in ENGINES {
            assert_eq!(finish_on(&total, &longer, engine).result(), Value::Int(&sum + 100_000 + (Int::ONE << 70)));
        }
    }
}

#[test]
#[should_panic(expected = "wrong type")]
fn a_shared_argument_must_have_the_type_of_the_parameter() {
    let list = load("backwards").argument(0, &Value::list([1.into()]));
    Run::on(&load("same_tree"), &[list], Engine::Auto, MB);
}
