//! Looks for an input on which a claim is false, and makes it small.

use std::ops::ControlFlow;

use itertools::{Itertools, izip};
use specc_kernel::Term;
use specc_vm::{FuncId, Type, Value};

use super::domains::Breach;
use crate::Status;
use crate::meter::{MILLISECOND, Result, refuse};
use crate::source::Workspace;
use crate::testing::{Sample, Scale};

/// A search that goes further each time that it is resumed.
pub struct Refuter {
    /// What the file calls the subject. Another function with the same code may have other names for its parameters.
    name: String,
    subject: FuncId,
    /// Over the subject's parameters.
    formula: Term,
    /// If there is one, an input counts only if its run comes to this.
    breach: Option<Breach>,
    /// How many inputs have been tried in order of size, and how many at random on each scale.
    enumerated: usize,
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
const SHRINKING: u64 = 100 * MILLISECOND;

impl Refuter {
    pub fn new(name: &str, subject: FuncId, formula: Term) -> Refuter {
        Refuter { name: name.to_owned(), subject, formula, breach: None, enumerated: 0, drawn: 0 }
    }

    /// Looks for an input in the subject's domain on which a run breaks the domain of another function.
    pub fn of_breach(workspace: &Workspace, name: &str, subject: FuncId, breach: Breach) -> Refuter {
        Refuter {
            breach: Some(breach),
            ..Refuter::new(name, subject, workspace.not(workspace.declared_domain(subject)))
        }
    }

    /// The verdict, if this stage of the search finds the claim false. Stages count from 0.
    pub fn search(&mut self, workspace: &Workspace, stage: usize) -> Result<Option<Status>> {
        let Some(&(count, milliseconds, large)) = STAGES.get(stage) else { return Ok(None) };
        let (params, ticks) = (workspace.parameters(self.subject), milliseconds * MILLISECOND);
        let types = workspace.program()[self.subject].params();
        let terms = [&params[..], &[self.formula]].concat();
        let random = |scale, first| {
            let values =
                |mut sample| params.iter().map(|&param| workspace.evaluate(param, &mut sample).ok()?).collect();
            workspace
                .samples_from(&terms, scale, first)
                .take(if params.is_empty() { 1 } else { count })
                .map_while(values)
        };
        let (first, mut tried) = (self.drawn, 0);
        let mut found = self.among(
            workspace,
            workspace.all_values(types).skip(self.enumerated).take(count),
            (ticks, large.fuel),
            &mut tried,
        )?;
        self.enumerated += tried;
        for scale in [Scale::SMALL, large] {
            if found.is_none() {
                found = self.among(workspace, random(scale, first), (ticks, large.fuel), &mut tried)?;
                self.drawn = self.drawn.max(first + tried);
            }
        }
        if found.is_none() && stage > 0 {
            found = workspace.within(ticks, || self.among_models(workspace, large.fuel))?;
        }
        found.map(|input| self.verdict(workspace, input, large.fuel)).transpose()
    }

    fn fails_on(&self, workspace: &Workspace, (values, meaning): &Input, fuel: u64) -> Result<bool> {
        let mut sample = Sample::new(workspace.parameters(self.subject).into_iter().zip(values.iter().cloned()), fuel);
        let is_false =
            workspace.with_meaning(*meaning, || workspace.holds(self.formula, &mut sample)).0? == Some(false);
        let breach = self.breach.as_ref().filter(|_| is_false);
        breach.map_or(Ok(is_false), |breach| breach.is_reached(workspace, self.subject, values))
    }

    fn among(
        &self,
        workspace: &Workspace,
        inputs: impl Iterator<Item = Vec<Value>>,
        (ticks, fuel): (u64, u64),
        tried: &mut usize,
    ) -> Result<Option<Input>> {
        *tried = 0;
        workspace.within(ticks, || {
            for input in inputs.zip(self.drawn as u64..) {
                if self.fails_on(workspace, &input, fuel)? {
                    return Ok(Some(input));
                }
                *tried += 1;
            }
            Ok(None)
        })
    }

    fn among_models(&self, workspace: &Workspace, fuel: u64) -> Result<Option<Input>> {
        let (params, mut found) = (workspace.parameters(self.subject), None);
        for splits in [0, 2, 4, 6, 9, 12, 16] {
            let mut visit = |values| {
                let input = (values, 0);
                found = self.fails_on(workspace, &input, fuel)?.then_some(input);
                Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            };
            if workspace.models(self.formula, &params, splits, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(found)
    }

    fn shrink(&self, workspace: &Workspace, input: &mut Input, fuel: u64) -> Result<Option<()>> {
        'smaller: loop {
            for values in workspace.shrunk(&input.0, workspace.program()[self.subject].params()) {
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
            let mut sample = Sample::new(workspace.parameters(self.subject).into_iter().zip(values.clone()), fuel);
            let (_, calls) = workspace.with_meaning(meaning, || workspace.holds(self.formula, &mut sample));
            let module = &workspace.module;
            let Some((signature, interface)) = module.signature(&self.name).zip(module.interface(&self.name)) else {
                return refuse("there is no such function");
            };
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
            Ok(match calls.iter().find(|(f, ..)| !workspace.is_anonymous(*f)) {
                Some((f, ..)) => {
                    Status::Unknown(format!("it depends on `{}`, and fails for {text}", workspace.stem(*f)))
                }
                None => Status::Refuted(text),
            })
        })
    }
}
