//! Measures a spec against its speed-up on inputs of growing size.

use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable};
use specc_vm::{Int, Value};

use crate::call::run_alone;
use crate::{Function, Limit, Limits, PlainOutcome, Reading, Result, Speedup};

/// What is measured, and within what limits.
pub struct Bench<'a> {
    pub spec: &'a Function,
    pub speedup: Option<&'a Speedup>,
    /// Expressions in the variable `n`, or `@PATH`.
    pub arguments: &'a [&'a str],
    pub engine: Engine,
    /// These and the time are for each run by itself.
    pub limits: Limits,
    pub time: Option<Duration>,
}

/// The cost of a run, or the limit that ended it.
pub type Cost = std::result::Result<(u64, Duration), Limit>;

/// The figures for one size. A program that has reached a limit is not run at later sizes.
#[derive(Clone, Debug)]
pub struct Measurement {
    pub n: u64,
    pub spec: Option<Cost>,
    pub derived: Option<Cost>,
    pub bound: Option<Int>,
    /// The two results are the same and the bound holds, as far as they are known.
    pub is_as_proved: bool,
}

impl Bench<'_> {
    /// Measures at size `n`, which is greater than that of `previous`. Gives nothing if no program is left to run.
    pub fn measure(&self, n: u64, previous: Option<&Measurement>) -> Result<Option<Measurement>> {
        let runs_spec = previous.is_none_or(|it| matches!(it.spec, Some(Ok(_))));
        let speedup = self.speedup.filter(|_| previous.is_none_or(|it| matches!(it.derived, Some(Ok(_)))));
        if !runs_spec && speedup.is_none() {
            return Ok(None);
        }
        let sized = |it: &&str| if it.starts_with('@') { it.to_string() } else { format!("{{ let n = {n}; {it} }}") };
        let limits = || Limits { deadline: self.time.and_then(|time| Instant::now().checked_add(time)), ..self.limits };
        let reading = Reading { engine: self.engine, limits: limits(), as_text: false };
        let call = self.spec.call(&self.arguments.iter().map(sized).collect::<Vec<_>>(), &reading)?;
        let run = |code: &Executable, limits| run_alone(code, &call.args, self.engine, &limits, &mut |_| {});

        let spec = runs_spec.then(|| run(&call.executable, limits()));
        let derived = speedup.map(|speedup| run(&speedup.code, limits()));
        let bound = speedup.and_then(|speedup| run(&speedup.bound_code, limits()).result.ok()?.as_int().cloned());
        let agrees = result(&spec).zip(result(&derived)).is_none_or(|(expected, found)| expected == found);
        let is_bounded = derived.as_ref().zip(bound.as_ref()).is_none_or(|(run, bound)| Int::from(run.steps) <= *bound);
        let cost = |run: PlainOutcome| run.result.map(|_| (run.steps, run.time));
        let is_as_proved = agrees && is_bounded;
        Ok(Some(Measurement { n, spec: spec.map(cost), derived: derived.map(cost), bound, is_as_proved }))
    }
}

fn result(run: &Option<PlainOutcome>) -> Option<&Value> {
    run.as_ref()?.result.as_ref().ok()
}
