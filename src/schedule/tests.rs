//! The schedules, with a scripted algorithm A.

use super::*;
use crate::{File, Reading};

const SOURCE: &str = "
    spec fib(n: Int) -> Int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
    fn linear(n: Int) -> Int { if n < 2 { n } else { climb(n, 0, 1) } }
    fn climb(n: Int, a: Int, b: Int) -> Int { if n == 0 { a } else { climb(n - 1, b, a + b) } }
    fn linear_bound(n: Int) -> Int { 5 * abs(n) + 6 }
    fn endless(n: Int) -> Int { endless(n) }
    fn greedy(n: Int) -> Int { 1 + greedy(n) }
    fn one(n: Int) -> Int { 1 }
    fn deep(n: Int) -> Int { if n == 0 { 0 } else { 1 + deep(n - 1) } }
";

/// A program and its bound, each found after so many more ticks.
type Script<'a> = &'a [(u64, &'a str, &'a str)];

const SCHEDULES: [Schedule; 2] = [Schedule::Auto, Schedule::Paper];
const SMALL: Limits = Limits { fuel: u64::MAX, deadline: None, interrupt: None, memory: 16 << 20 };

fn run_with(schedule: Schedule, engine: Engine, limits: Limits, spec: &str, n: u32, script: Script) -> Outcome {
    let file = File::parse("test", SOURCE).unwrap();
    let function = |name| file.function(Some(name)).unwrap();
    let pair =
        |&(ticks, program, bound)| (ticks, Arc::new(Speedup::unproved(program, &function(program), &function(bound))));
    let script: Vec<_> = script.iter().map(pair).collect();
    let search: Search = Box::new(|listener| {
        for (ticks, speedup) in script {
            if listener.tick(ticks).is_continue() {
                listener.admit(speedup);
            }
        }
    });
    let spec = function(spec);
    let call = spec.call(&[n.to_string()], &Reading::default()).unwrap();
    run(schedule, Task::new(&call.executable, &call.args, engine, limits), search, &|_| None, &mut |_| {})
}

fn fib(schedule: Schedule, n: u32, script: Script) -> Outcome {
    run_with(schedule, Engine::Auto, SMALL, "fib", n, script)
}

fn winner(outcome: &Outcome) -> &str {
    outcome.winner.as_ref().map_or("spec", |winner| &winner.speedup.description.complexity)
}

#[test]
fn the_paper_schedule_keeps_its_shares_and_its_theorem() {
    for ticks in [0, 1, 7, 100, 4_095, 4_096, 4_097, 123_456] {
        let [outcome, again] = [Engine::Interp, Engine::Jit]
            .map(|engine| run_with(Schedule::Paper, engine, SMALL, "fib", 90, &[(ticks, "linear", "linear_bound")]));
        let (Steps { a, b, c }, winner) = (outcome.steps, outcome.winner.unwrap());
        assert_eq!(outcome.result, Ok(Value::from(2_880_067_194_370_816_120)));
        assert_eq!((a, b), (c.div_ceil(8), c.div_ceil(8)));
        assert_eq!(winner.bound, Int::from(456));
        assert!(winner.known_at > 10 * ticks && Int::from(winner.steps) <= winner.bound);
        assert!(a + b + c <= (4 * winner.known_at).max(5 * 456));
        assert_eq!((again.steps, again.winner.unwrap().known_at), (outcome.steps, winner.known_at));
    }
}

#[test]
fn restarts_are_counted() {
    // `deep(10)` takes 63 steps, so the phases of 1, 2, ..., 32 steps fail.
    let outcome = run_with(Schedule::Paper, Engine::Auto, SMALL, "deep", 10, &[]);
    assert_eq!((outcome.result, outcome.steps.c), (Ok(Value::from(10)), 63 + 63));
}

#[test]
fn fuel_is_spent_to_the_step() {
    let needed = fib(Schedule::Paper, 5, &[]).steps.total();
    for fuel in 0..needed + 12 {
        let outcome = run_with(Schedule::Paper, Engine::Auto, Limits { fuel, ..SMALL }, "fib", 5, &[]);
        assert_eq!((outcome.result.is_ok(), outcome.steps.total()), (fuel >= needed, fuel.min(needed)));
    }
    let outcome = run_with(Schedule::Auto, Engine::Auto, Limits { fuel: 1_000_000, ..SMALL }, "fib", 90, &[]);
    assert_eq!((outcome.result, outcome.steps.total()), (Err(Limit::Fuel), 1_000_000));
}

#[test]
fn a_bound_that_is_slow_or_greedy_starves_no_other() {
    let script = [(9, "endless", "endless"), (9, "endless", "greedy"), (9, "linear", "linear_bound")];
    for schedule in SCHEDULES {
        assert_eq!(winner(&fib(schedule, 90, &script)), "linear");
    }
}

#[test]
fn a_program_that_runs_out_of_memory_is_set_aside() {
    for schedule in SCHEDULES {
        assert_eq!(winner(&fib(schedule, 90, &[(9, "greedy", "one"), (9, "linear", "linear_bound")])), "linear");
        let outcome = fib(schedule, 32, &[(9, "greedy", "one")]);
        assert_eq!((winner(&outcome), &outcome.result), ("spec", &Ok(Value::from(2_178_309))));
    }
}

#[test]
fn a_run_fails_for_memory_only_when_the_search_has_nothing_left() {
    for schedule in SCHEDULES {
        let run = |script| run_with(schedule, Engine::Auto, SMALL, "greedy", 5, script);
        assert_eq!(winner(&run(&[(50_000_000, "linear", "linear_bound")])), "linear");
        assert_eq!(run(&[(50_000_000, "greedy", "one")]).result, Err(Limit::Memory));
    }
}

#[test]
fn the_spec_gets_all_the_memory_once_it_is_the_only_hope() {
    let deep = File::parse("test", SOURCE).unwrap().function(Some("deep")).unwrap();
    let call = deep.call(&["500000"], &Reading::default()).unwrap();
    let fits = |memory| call.run_plain(Engine::Auto, &Limits { memory, ..SMALL }, &mut |_| {}).result.is_ok();
    let memory = (1..).map(|mebibytes| mebibytes << 20).find(|&memory| fits(memory)).unwrap();
    for schedule in SCHEDULES {
        let script = [(50_000_000, "greedy", "greedy")];
        let outcome = run_with(schedule, Engine::Auto, Limits { memory, ..SMALL }, "deep", 500_000, &script);
        assert_eq!(outcome.result, Ok(Value::from(500_000)));
    }
}

#[test]
fn the_spec_goes_on_beside_a_replacement_that_is_slower_here() {
    let outcome = fib(Schedule::Auto, 27, &[(0, "endless", "one")]);
    assert_eq!((winner(&outcome), &outcome.result), ("spec", &Ok(Value::from(196_418))));
}

#[test]
fn a_quick_spec_does_not_start_the_search() {
    assert_eq!(fib(Schedule::Auto, 10, &[(1_000, "linear", "linear_bound")]).steps.a, 0);
}
