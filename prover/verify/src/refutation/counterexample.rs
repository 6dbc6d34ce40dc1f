//! Looks for an input on which a claim is false, and makes it small.

use std::ops::ControlFlow;

use itertools::{Itertools, izip};
use specc_kernel::Term;
use specc_logic::{MILLISECOND, OrRefuse, Result, Sample, Scale};
use specc_program::Workspace;
use specc_vm::{FuncId, Type, Value};

use super::Breach;
use super::inputs::{landmarks, with_number, with_repeats};
use crate::Status;

/// A search that goes further each time that it is resumed.
pub struct Refuter {
    /// What the file calls the subject. Another function with the same code may have other names for its parameters.
    name: String,
    subject: FuncId,
    /// The subject's parameters, and their types.
    params: Vec<Term>,
    types: Vec<Type>,
    formula: Term,
    /// If there is one, an input counts only if its run comes to this.
    breach: Option<Breach>,
    /// How many inputs have been tried in order of size, at landmarks, and at random on each scale.
    enumerated: usize,
    visited: usize,
    drawn: usize,
}

/// Values for the parameters, and which meaning the opaque functions have.
type Input = (Vec<Value>, u64);

/// For each stage: the most inputs of each kind, the milliseconds for each kind, and the larger scale.
const STAGES: [(usize, u64, Scale); 4] = [
    (150, 4, Scale::MEDIUM),
    (5_000, 60, Scale::MEDIUM),
    (50_000, 200, Scale { size: 30, fuel: 300_000 }),
    (500_000, 400, Scale { size: 100, fuel: 10_000_000 }),
];

/// A large number makes for a long run.
const LANDMARK_FUEL: u64 = 1_000_000;
/// The small inputs into which each landmark is put.
const SURROUNDINGS: usize = 12;

const SHRINKING: u64 = 100 * MILLISECOND;

impl Refuter {
    pub fn new(workspace: &Workspace, name: &str, subject: FuncId, formula: Term) -> Refuter {
        Refuter::over(workspace, workspace.parameters(subject), (name, subject), formula)
    }

    fn over(workspace: &Workspace, params: Vec<Term>, (name, subject): (&str, FuncId), formula: Term) -> Refuter {
        let (name, types) = (name.to_owned(), params.iter().map(|&param| workspace.ty(param)).collect());
        Refuter { name, subject, params, types, formula, breach: None, enumerated: 0, visited: 0, drawn: 0 }
    }

    /// Whether a conjecture that came up in a proof about the subject stands up to the first two stages.
    /// The later ones would take the verdict seconds past its budget.
    pub fn upholds(workspace: &Workspace, subject: FuncId, conjecture: Term) -> Result<bool> {
        let mut refuter = Refuter::over(workspace, workspace.variables(&[conjecture]), ("", subject), conjecture);
        Ok((0..2).find_map(|stage| refuter.find(workspace, stage).transpose()).transpose()?.is_none())
    }

    /// Looks for an input in the subject's domain on which a run breaks the domain of another function.
    pub fn of_breach(workspace: &Workspace, name: &str, subject: FuncId, breach: Breach) -> Refuter {
        let is_outside = workspace.not(workspace.declared_domain(subject));
        Refuter { breach: Some(breach), ..Refuter::new(workspace, name, subject, is_outside) }
    }

    /// The verdict, if this stage of the search finds the claim false. Stages count from 0.
    pub fn search(&mut self, workspace: &Workspace, stage: usize) -> Result<Option<Status>> {
        self.find(workspace, stage)?.map(|(input, fuel)| self.verdict(workspace, input, fuel)).transpose()
    }

    /// Tries the landmarks on an equivalent claim, which may be fast enough to run where the claim itself is not.
    pub fn search_restated(&self, workspace: &Workspace, restated: Term) -> Result<Option<Status>> {
        let mut refuter = Refuter::new(workspace, &self.name, self.subject, restated);
        let found = refuter.among_landmarks(workspace, STAGES[1].1 * MILLISECOND / 2)?;
        found.map(|input| refuter.verdict(workspace, input, LANDMARK_FUEL)).transpose()
    }

    /// An input on which the claim is false, and fuel that is enough to see that.
    fn find(&mut self, workspace: &Workspace, stage: usize) -> Result<Option<(Input, u64)>> {
        let Some(&(count, milliseconds, large)) = STAGES.get(stage) else { return Ok(None) };
        let (ticks, first) = (milliseconds * MILLISECOND, self.drawn);
        let draws = if self.params.is_empty() { 1 } else { count };
        let in_order = workspace.all_values(&self.types).skip(self.enumerated).take(count);
        let (mut found, mut tried) = self.among(workspace, in_order, ticks, large.fuel)?;
        self.enumerated += tried;
        for scale in [Scale::SMALL, large] {
            if found.is_none() {
                let drawn = self.random(workspace, scale, first).take(draws);
                (found, tried) = self.among(workspace, drawn, ticks, large.fuel)?;
                self.drawn = self.drawn.max(first + tried);
            }
        }
        if found.is_none() && stage > 0 {
            found = workspace.within(ticks, || self.among_models(workspace, large.fuel))?;
        }
        if found.is_none() && stage > 0 {
            let seeded = self.random(workspace, Scale::SMALL, first).take(draws).zip(first as u64..);
            let repeats = seeded.map_while(|(values, seed)| with_repeats(workspace, values, &self.types, seed));
            found = self.among(workspace, repeats, ticks / 2, large.fuel)?.0;
        }
        if found.is_none() && stage > 0 {
            return Ok(self.among_landmarks(workspace, ticks)?.map(|input| (input, LANDMARK_FUEL)));
        }
        Ok(found.map(|input| (input, large.fuel)))
    }

    fn random(&self, workspace: &Workspace, scale: Scale, first: usize) -> impl Iterator<Item = Vec<Value>> {
        let values = |mut sample| self.params.iter().map(|&it| workspace.evaluate(it, &mut sample).ok()?).collect();
        workspace.samples_from(&[&self.params[..], &[self.formula]].concat(), scale, first).map_while(values)
    }

    fn among_landmarks(&mut self, workspace: &Workspace, ticks: u64) -> Result<Option<Input>> {
        let small = self.random(workspace, Scale::SMALL, 0).take(SURROUNDINGS).collect_vec();
        let places = landmarks(workspace, self.formula).into_iter().cartesian_product(small.iter().enumerate());
        let inputs =
            places.filter_map(|(number, (place, values))| with_number(workspace, values, &self.types, place, &number));
        let (found, tried) = self.among(workspace, inputs.dedup().skip(self.visited), ticks, LANDMARK_FUEL)?;
        self.visited += tried;
        Ok(found)
    }

    fn sample(&self, values: &[Value], fuel: u64) -> Sample {
        Sample::new(self.params.iter().copied().zip(values.iter().cloned()), fuel)
    }

    fn fails_on(&self, workspace: &Workspace, (values, meaning): &Input, fuel: u64) -> Result<bool> {
        let mut sample = self.sample(values, fuel);
        let (holds, _) = workspace.with_meaning(*meaning, || workspace.holds(self.formula, &mut sample));
        let is_false = holds? == Some(false);
        let breach = self.breach.as_ref().filter(|_| is_false);
        breach.map_or(Ok(is_false), |breach| breach.is_reached(workspace, self.subject, values))
    }

    /// The first input that fails, and how many passed before it or before the ticks ran out.
    fn among(
        &self,
        workspace: &Workspace,
        inputs: impl Iterator<Item = Vec<Value>>,
        ticks: u64,
        fuel: u64,
    ) -> Result<(Option<Input>, usize)> {
        let mut tried = 0;
        let found = workspace.within(ticks, || {
            for input in inputs.zip(self.drawn as u64..) {
                if self.fails_on(workspace, &input, fuel)? {
                    return Ok(Some(input));
                }
                tried += 1;
            }
            Ok(None)
        })?;
        Ok((found, tried))
    }

    fn among_models(&self, workspace: &Workspace, fuel: u64) -> Result<Option<Input>> {
        let mut found = None;
        for splits in [0, 2, 4, 6, 9, 12, 16] {
            let mut visit = |values| {
                let input = (values, 0);
                found = self.fails_on(workspace, &input, fuel)?.then_some(input);
                Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            };
            if workspace.models(self.formula, &self.params, splits, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(found)
    }

    fn shrink(&self, workspace: &Workspace, input: &mut Input, fuel: u64) -> Result<Option<()>> {
        'smaller: loop {
            for values in workspace.shrunk(&input.0, &self.types) {
                let smaller = (values, input.1);
                if self.fails_on(workspace, &smaller, fuel)? {
                    *input = smaller;
                    continue 'smaller;
                }
            }
            return Ok(Some(()));
        }
    }

    fn verdict(&self, workspace: &Workspace, mut input: Input, fuel: u64) -> Result<Status> {
        workspace.unwatched(|| {
            workspace.within(SHRINKING, || self.shrink(workspace, &mut input, fuel))?;
            let (values, meaning) = input;
            let show = |value: &Value, ty: Type| value.display(workspace.program(), ty).to_string();
            let mut sample = self.sample(&values, fuel);
            let (_, calls) = workspace.with_meaning(meaning, || workspace.holds(self.formula, &mut sample));
            let described = workspace.module.signature(&self.name).zip(workspace.module.interface(&self.name));
            let (signature, interface) = described.or_refuse("there is no such function")?;
            let names = signature.params.iter().filter(|(_, ty)| !ty.starts_with("fn("));
            let parameters = izip!(names, &values, &interface.params)
                .map(|((name, _), value, &shape)| format!("{name} = {}", interface.shapes.display(value, shape)));
            let table = calls.iter().map(|(f, args, value)| {
                let function = &workspace.program()[*f];
                let args = args.iter().zip(function.params()).map(|(arg, &ty)| show(arg, ty)).join(", ");
                format!("{}({args}) = {}", workspace.stem(*f), show(value, function.result))
            });
            let text = parameters.chain(table).join(", ");
            // A function that is only declared may be meant to have properties that nobody wrote down.
            let Some((f, ..)) = calls.iter().find(|(f, ..)| !workspace.is_anonymous(*f)) else {
                return Ok(Status::Refuted(text));
            };
            Ok(Status::Unknown(format!("it depends on `{}`, and fails for {text}", workspace.stem(*f))))
        })
    }
}
