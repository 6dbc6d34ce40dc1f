//! The engines against the definition of U, on generated programs. `SPECC_SEEDS=100000` makes a long soak of it.

#[path = "../../vm/tests/generate/mod.rs"]
mod generate;

use fastrand::Rng;
use specc_jit::{Engine, Executable, Run, Status};
use specc_vm::Value;
use specc_vm::reference::{self, Limits};

const ENGINES: [Engine; 2] = [Engine::Interp, Engine::Jit];
const PLENTY: usize = 1 << 30;

struct Case {
    seed: u64,
    executable: Executable,
    args: Vec<Value>,
    result: Value,
    steps: u64,
}

impl Case {
    fn start(&self, engine: Engine, memory_limit: usize) -> Run {
        Run::new(&self.executable, &self.args, engine, memory_limit)
    }

    /// Checks a run that has been given `fuel` in all.
    fn check(&self, run: &Run, status: Status, fuel: u64) {
        let expected = if fuel < self.steps { (Status::Paused, fuel) } else { (Status::Done, self.steps) };
        assert_eq!((status, run.steps()), expected, "seed {}", self.seed);
        assert!(status != Status::Done || run.result() == self.result, "seed {}: the result is wrong", self.seed);
    }

    /// Runs to the end in random slices, from no memory at all, and raises the limit a little whenever it is reached.
    /// Returns what was seen after each slice.
    fn starve(&self, engine: Engine, longest_slice: u64) -> Vec<(Status, u64, usize)> {
        let mut rng = Rng::with_seed(self.seed);
        let mut run = self.start(engine, 0);
        let mut trace = Vec::new();
        loop {
            let (before, fuel) = (run.steps(), rng.u64(..=longest_slice));
            let status = run.resume(fuel);
            trace.push((status, run.steps(), run.memory_used()));
            if status == Status::OutOfMemory {
                assert!((before..=before + fuel).contains(&run.steps()), "seed {}", self.seed);
                run.set_memory_limit(run.memory_limit() + run.memory_limit() / 16 + 64);
                continue;
            }
            assert!(run.memory_used() <= run.memory_limit(), "seed {}", self.seed);
            self.check(&run, status, before + fuel);
            if status == Status::Done {
                return trace;
            }
        }
    }
}

/// Each test takes its own series of seeds.
fn cases(series: u64) -> impl Iterator<Item = Case> {
    let seeds: u64 = std::env::var("SPECC_SEEDS").map_or(300, |count| count.parse().expect("a number of seeds"));
    (series << 32..).filter_map(case).take(seeds as usize)
}

fn case(seed: u64) -> Option<Case> {
    let (program, args) = generate::case(seed);
    let limits = Limits { fuel: 20_000, max_int_bits: 2_000 };
    let (result, steps) = reference::run(&program, generate::ENTRY, &args, limits).ok()?;
    // Most programs end at once, and a few of those are enough.
    if steps < 100 && !seed.is_multiple_of(16) {
        return None;
    }
    let executable = Executable::new(&program, generate::ENTRY).expect("generated programs are well formed");
    assert!(executable.compile(), "seed {seed}");
    Some(Case { seed, executable, args, result, steps })
}

#[test]
fn every_fuel_limit_gives_the_reference_outcome() {
    for case in cases(0) {
        for engine in ENGINES {
            for fuel in (0..case.steps.min(400)).chain(case.steps.saturating_sub(20)..case.steps + 2) {
                let mut run = case.start(engine, PLENTY);
                let status = run.resume(fuel);
                case.check(&run, status, fuel);
            }
        }
    }
}

#[test]
fn single_steps_add_up() {
    for case in cases(1) {
        for engine in ENGINES {
            let mut run = case.start(engine, PLENTY);
            for fuel in 1..case.steps + 2 {
                let status = run.resume(1);
                case.check(&run, status, fuel);
            }
        }
    }
}

#[test]
fn memory_runs_out_at_the_same_steps_on_each_engine_under_any_slicing() {
    let shortages = |trace: Vec<(Status, _, _)>| trace.into_iter().filter(|seen| seen.0 != Status::Paused);
    for case in cases(2) {
        let sliced = case.starve(Engine::Interp, 30);
        assert_eq!(sliced, case.starve(Engine::Jit, 30), "seed {}", case.seed);
        assert!(shortages(sliced).eq(shortages(case.starve(Engine::Jit, 1 << 40))), "seed {}", case.seed);
    }
}
