//! Runs a spec and a program on inputs of doubling size, and compares the most steps that each takes.

use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Image};
use specc_prover::Families;
use specc_vm::Value;

use crate::call::run_alone;
use crate::{Function, Limits};

/// A race ends once the spec takes this many steps. One run may take many more, since the size doubles.
const ENOUGH: u64 = 100_000;
const FUEL: u64 = 32 * ENOUGH;
const MEMORY: usize = 128 << 20;

/// It ends sooner if the program has this lead and is still pulling away.
const CLEAR_LEAD: u64 = 20;

/// For each run. Only arithmetic on huge numbers takes this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// Smaller inputs show little but the costs of starting.
const TELLING_SIZE: u64 = 8;

/// The most steps that each took on the inputs of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lap {
    /// About the magnitude of the numbers, and the length of each list up to 1,024.
    pub size: u64,
    pub spec_steps: u64,
    /// The spec was stopped after those steps.
    pub is_cut_short: bool,
    pub steps: u64,
}

pub struct Race {
    laps: Vec<Lap>,
}

impl Race {
    pub fn run(spec: &Function, program: &Executable) -> Race {
        let mut race = Race { laps: Vec::new() };
        let Ok(runners) = Runners::new(spec) else { return race };
        let mut families: Vec<_> = (0..Families::COUNT).map(|family| (family, 0)).collect();
        for size in (0..60).map(|doublings| 1 << doublings) {
            let Some(lap) = runners.lap(program, &mut families, size) else { continue };
            let is_flat = race.laps.last().is_some_and(|last| 8 * lap.spec_steps < 9 * last.spec_steps);
            if is_flat && size > Families::MOST_PARTS {
                break;
            }
            race.laps.push(lap);
            let is_won = lap.spec_steps >= CLEAR_LEAD * lap.steps && race.pulls_away();
            if is_won || lap.is_cut_short || lap.spec_steps >= ENOUGH || lap.steps >= FUEL {
                break;
            }
        }
        race
    }

    /// The last lap that the program finished, if it tells anything.
    pub fn last(&self) -> Option<Lap> {
        self.finished().last().copied().filter(|lap| lap.size >= TELLING_SIZE || lap.spec_steps >= ENOUGH)
    }

    pub fn is_ahead(&self) -> bool {
        let is_outrun = self.laps.last().is_some_and(|lap| lap.steps >= FUEL && !lap.is_cut_short);
        !is_outrun && self.last().is_some_and(|lap| 10 * lap.steps <= 9 * lap.spec_steps)
    }

    /// The power of the size that the spec's steps grew with in the last lap, at the least.
    pub fn spec_power(&self) -> f64 {
        match self.laps[..] {
            [.., before, last] if last.size >= TELLING_SIZE => {
                (last.spec_steps as f64 / before.spec_steps as f64).log(last.size as f64 / before.size as f64)
            }
            _ => 0.0,
        }
    }

    /// As a program does that saves a square root of the size or more.
    pub fn pulls_away(&self) -> bool {
        self.rise() >= 1.7
    }

    /// As a program does that saves a logarithm.
    pub fn edges_away(&self) -> bool {
        self.rise() >= 1.1
    }

    fn finished(&self) -> &[Lap] {
        &self.laps[..self.laps.partition_point(|lap| lap.steps < FUEL)]
    }

    /// By how much the program's lead grew while the size doubled twice.
    fn rise(&self) -> f64 {
        let lead = |lap: Lap| lap.spec_steps as f64 / lap.steps as f64;
        let earlier = self.finished().get(self.finished().len().saturating_sub(3)).copied();
        self.last().zip(earlier).map_or(1.0, |(last, earlier)| lead(last) / lead(earlier))
    }
}

/// An input on which the spec takes far more steps than on its smallest, so that what is fixed does not stand out.
pub fn dear_input(spec: &Function) -> Option<Vec<Value>> {
    let (runners, mut least, mut dearest) = (Runners::new(spec).ok()?, None, (0, None));
    for size in (0..=Families::MOST_PARTS.ilog2()).map(|doublings| 1 << doublings) {
        for input in (0..Families::COUNT).map(|family| runners.inputs.input(family, size)) {
            let args = runners.spec.arguments(&input);
            let Some((result, steps)) = runners.admits(&args).then(|| run(&runners.spec, &args)) else { continue };
            let least = *least.get_or_insert(steps);
            if result.is_none() || steps >= ENOUGH + 4 * least || input.is_empty() {
                return Some(input);
            } else if steps > dearest.0.max(2 * least) {
                dearest = (steps, Some(input));
            }
        }
    }
    dearest.1
}

struct Runners<'a> {
    inputs: Families<'a>,
    spec: Executable,
    domain: Option<Executable>,
}

impl<'a> Runners<'a> {
    fn new(spec: &'a Function) -> crate::Result<Runners<'a>> {
        let domain = spec.program[spec.id].requires.map(|id| Executable::new(&spec.program, id)).transpose()?;
        Ok(Runners {
            inputs: Families::of(&spec.program, spec.id),
            spec: Executable::new(&spec.program, spec.id)?,
            domain,
        })
    }

    fn admits(&self, args: &[Image]) -> bool {
        self.domain.as_ref().is_none_or(|domain| run(domain, args).0 == Some(Value::Bool(true)))
    }

    /// Each family comes with the spec's steps on its last input. The dearest go first, and may make the rest needless.
    fn lap(&self, program: &Executable, families: &mut [(usize, u64)], size: u64) -> Option<Lap> {
        families.sort_by_key(|&(_, steps)| std::cmp::Reverse(steps));
        let mut lap = Lap { size, spec_steps: 0, is_cut_short: false, steps: 0 };
        for (family, spec_steps) in families.iter_mut().filter(|(_, steps)| *steps > 0 || size <= TELLING_SIZE) {
            let args = self.spec.arguments(&self.inputs.input(*family, size));
            if !self.admits(&args) {
                *spec_steps = 0;
                continue;
            }
            if lap.spec_steps < ENOUGH && !lap.is_cut_short {
                let (result, steps) = run(&self.spec, &args);
                (*spec_steps, lap.spec_steps, lap.is_cut_short) = (steps, lap.spec_steps.max(steps), result.is_none());
            }
            let (result, steps) = run(program, &args);
            lap.steps = lap.steps.max(result.map_or(FUEL, |_| steps));
            if lap.steps >= FUEL {
                break;
            }
        }
        (lap.steps > 0).then_some(lap)
    }
}

/// The result, unless a limit is reached, and the steps.
fn run(code: &Executable, args: &[Image]) -> (Option<Value>, u64) {
    let limits = Limits { fuel: FUEL, deadline: Some(Instant::now() + PATIENCE), memory: MEMORY, interrupt: None };
    let outcome = run_alone(code, args, Engine::Interp, &limits, &mut |_| {});
    (outcome.result.ok(), outcome.steps)
}
