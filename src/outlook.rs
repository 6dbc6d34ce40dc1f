//! Estimates how long a run will take, from runs on smaller parts of its input.

use std::time::{Duration, Instant};

use specc_jit::{Engine, Executable, Image, Run};
use specc_vm::{Notation, Type, Value};

use crate::call::{complete, run_alone};
use crate::function::unused_name;
use crate::{Call, Limits, Speedup};

/// For each run on a part, and for all of them.
const FUEL: u64 = 20_000_000;
const MEMORY: usize = 256 << 20;
const PATIENCE: Duration = Duration::from_secs(1);

/// No list or number is made smaller than this, and each part is larger than the last by this factor.
const SMALLEST: f64 = 4.0;
const STRIDE: f64 = 1.25;

/// A list or a number among the arguments.
struct Dimension {
    index: usize,
    size: f64,
    /// Gives the part of it that has a size.
    part: Executable,
}

/// A run on a part of the input.
#[derive(Clone, Copy)]
struct Trial {
    /// That of the largest dimension.
    size: f64,
    steps: f64,
    seconds: f64,
}

impl Call<'_> {
    /// Roughly the seconds that the function takes, or a speed-up of it. There is no estimate unless the steps on
    /// growing parts of its lists and numbers follow a power of their size, or an exponential.
    pub fn estimate_seconds(&self, speedup: Option<&Speedup>, engine: Engine) -> Option<f64> {
        let limits = Limits { fuel: FUEL, deadline: Some(Instant::now() + PATIENCE), memory: MEMORY, interrupt: None };
        let dimensions: Vec<_> = (0..self.args.len()).filter_map(|index| self.dimension(index, &limits)).collect();
        let whole = dimensions.iter().map(|it| it.size).reduce(f64::max)?;
        let requires = self.function.program[self.function.id].requires;
        let domain = requires.map(|id| Executable::new(&self.function.program, id)).transpose().ok()?;
        let run = |code: &Executable, args: &[Image]| run_alone(code, args, engine, &limits, &mut |_| {});

        let mut trials = Vec::new();
        let sizes = std::iter::successors(Some(SMALLEST), |size| Some((size * STRIDE).ceil()));
        for size in sizes.take_while(|&size| size < whole && !limits.is_late()) {
            let Some(args) = self.part(&dimensions, size / whole, &limits) else { break };
            if domain.as_ref().is_none_or(|domain| run(domain, &args).result == Ok(Value::Bool(true))) {
                let outcome = run(speedup.map_or(&self.executable, |it| &it.code), &args);
                if outcome.result.is_err() {
                    break;
                }
                trials.push(Trial { size, steps: outcome.steps as f64, seconds: outcome.time.as_secs_f64() });
            }
        }
        let last = trials.last()?;
        Some(steps_at(whole, &trials)? * last.seconds / last.steps)
    }

    fn dimension(&self, index: usize, limits: &Limits) -> Option<Dimension> {
        let function = Some(self.function).filter(|function| function.has_source)?;
        let (size, part) = match function.program[function.id].params()[index] {
            Type::Int => ("prelude::abs(whole)", "if whole < 0 { -size } else { size }"),
            Type::Data(id) if function.program[id].notation == Notation::List => {
                ("prelude::len(whole)", "prelude::take(whole, size)")
            }
            _ => return None,
        };
        let (_, ty) = &function.module.signature(&function.name)?.params[index];
        let name = unused_name(&function.module, &function.name, "part");
        let load = |rest: String| {
            let compiled = function.module.extended(&format!("fn {name}{rest}")).ok()?.compile(&[&name]).ok()?;
            Executable::new(&compiled.program, compiled.entries[0]).ok()
        };
        let size = load(format!("(whole: {ty}) -> Int {{ {size} }}"))?;
        let size = run_alone(
            &size,
            &self.args[index..=index],
            Engine::Auto,
            &Limits { fuel: u64::MAX, ..*limits },
            &mut |_| {},
        );
        let size = u64::try_from(size.result.ok()?.as_int()?).ok()? as f64;
        Some(Dimension { index, size, part: load(format!("(whole: {ty}, size: Int) -> {ty} {{ {part} }}"))? })
    }

    /// The arguments, with each dimension cut to a fraction.
    fn part(&self, dimensions: &[Dimension], fraction: f64, limits: &Limits) -> Option<Vec<Image>> {
        let mut args = self.args.clone();
        for Dimension { index, size, part } in dimensions {
            let size = part.argument(1, &Value::Int(((size * fraction).round().max(size.min(SMALLEST)) as u64).into()));
            let mut run = Run::on(part, &[args[*index].clone(), size], Engine::Auto, limits.memory);
            complete(&mut run, limits, &mut |_| {}).ok()?;
            args[*index] = run.into_image()?;
        }
        Some(args)
    }
}

/// Carries the steps on to a size, along the curve that the last trials keep to.
fn steps_at(size: f64, trials: &[Trial]) -> Option<f64> {
    let &[.., first, _, middle, _, last] = trials else { return None };
    let along = |scale: fn(f64) -> f64| {
        let slope = |a: Trial, b: Trial| (b.steps / a.steps).ln() / (scale(b.size) - scale(a.size));
        let (before, after) = (slope(first, middle), slope(middle, last));
        ((after - before).abs() < after / 5.0).then(|| last.steps * (after * (scale(size) - scale(last.size))).exp())
    };
    along(f64::ln).or_else(|| along(|size| size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_carried_on_only_along_a_power_or_an_exponential() {
        let estimate = |steps: fn(f64) -> f64| {
            let trials = [12.0, 15.0, 19.0, 24.0, 30.0].map(|size| Trial { size, steps: steps(size), seconds: 1.0 });
            steps_at(200.0, &trials).map(|estimate| (estimate / steps(200.0)).log2().abs() < 1.0)
        };
        assert_eq!(estimate(|n| 5.0 * n * n * n + 9.0 * n), Some(true));
        assert_eq!(estimate(|n| 7.0 * 1.6_f64.powf(n)), Some(true));
        assert_eq!(estimate(|n| n.min(20.0)), None);
    }
}
