//! What a speed-up gains over the spec as written.
//!
//! A proof gives upper bounds alone, so it cannot show that the spec is slow. Runs on inputs of growing size can.

mod race;

use specc_lang::CostlyLine;
use specc_prover::Growth;

use crate::search::on_search_stack;
use crate::{Function, Result, Speedup};
pub use race::Lap;
pub(crate) use race::Race;

/// What a program gains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gain {
    /// Its steps grow more slowly than the spec's.
    Growth,
    /// It saves a tenth of the steps or more, at the same growth.
    Constant,
    None,
}

/// A spec before its speed-up and after.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    pub gain: Gain,
    /// The runs show that gain. If not, it is only that the program's bound is the lower.
    pub is_seen: bool,
    /// The growth of a bound on the spec's own steps, if one in closed form was found.
    pub spec_complexity: Option<String>,
    /// The largest size at which both were run, unless no input in the domain was found.
    pub lap: Option<Lap>,
}

impl Gain {
    /// `growth`, `constant` or `none`.
    pub fn name(self) -> &'static str {
        match self {
            Gain::Growth => "growth",
            Gain::Constant => "constant",
            Gain::None => "none",
        }
    }
}

impl Function {
    /// Compares it with a speed-up of its own.
    pub fn compare(&self, speedup: &Speedup) -> Result<Comparison> {
        on_search_stack(|| {
            let (race, before) = (speedup.race(self), speedup.spec_growth(self));
            let (gain, is_seen) = judge(race, before, &speedup.growth);
            let spec_complexity = before.filter(|it| it.has_closed_form()).map(Growth::to_string);
            Comparison { gain, is_seen, spec_complexity, lap: race.last() }
        })
    }

    /// The line of its source that takes the most steps, on a generated input that is dear for it.
    pub fn costliest_line(&self) -> Option<CostlyLine> {
        let profile = || self.module.costliest_line(&self.name, &race::dear_input(self)?);
        self.has_source.then(|| on_search_stack(profile).ok()?)?
    }
}

impl Speedup {
    /// Whether it is worth offering. The spec's own bound is sought only if the runs leave that open.
    pub(crate) fn gains_on(&self, spec: &Function) -> bool {
        self.race(spec).is_ahead() || judge(self.race(spec), self.spec_growth(spec), &self.growth).0 != Gain::None
    }

    fn race(&self, spec: &Function) -> &Race {
        self.race.get_or_init(|| Race::run(spec, &self.code))
    }

    fn spec_growth(&self, spec: &Function) -> Option<&Growth> {
        self.spec_growth.get_or_init(|| specc_prover::growth_as_written(&spec.module, &spec.name)).as_ref()
    }
}

/// The gain, and whether the runs show it.
fn judge(race: &Race, before: Option<&Growth>, after: &Growth) -> (Gain, bool) {
    let is_alike = after.has_closed_form() && before == Some(after);
    // A table over large numbers may trail on every input that the spec can finish.
    let explodes = after.power().is_some_and(|power| race.spec_power() > 2.0 * power + 1.0);
    let is_lower = before.map_or(after.has_closed_form() && race.last().is_none(), |it| after.merit() > it.merit());
    // A recursion that saves some of its calls gains too slowly for any run to show.
    let saves_calls = after.power().is_some_and(|power| power > 1.0 && power.fract() > 0.0);
    if !is_alike && (race.pulls_away() || explodes) || is_lower && race.edges_away() {
        (Gain::Growth, true)
    } else if !is_alike && saves_calls || is_lower && !race.is_ahead() {
        (Gain::Growth, false)
    } else if race.is_ahead() {
        (Gain::Constant, true)
    } else {
        (Gain::None, true)
    }
}
