//! Tupling for a recursion that counts an integer down or up: it returns a window of neighbouring values.

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Int, Type};

use super::tuple::{MAX_COMPONENTS, Tuple};
use super::unfolder::Unfolder;
use crate::auto::{Context, Progress};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Version, Workspace};

/// How many tests may tell the base cases apart, beyond the function's own.
const MAX_BASE_TESTS: u32 = 4;

struct Window {
    host: FuncId,
    params: Vec<Term>,
    counter: Term,
    /// What one step adds to the counter.
    stride: Int,
    /// Calls over the parameters, each with the condition under which it is inside its function's domain.
    components: Vec<(Term, Term)>,
    /// Known once the components are.
    tuple: Option<Tuple>,
}

pub fn slide(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let params = workspace.named_parameters(host);
    let Some((counter, stride)) = counter_of(workspace, host, &params)? else { return Ok(None) };
    let components = vec![(workspace.call(host, &params), workspace.bool(true))];
    let mut window = Window { host, params, counter, stride, components, tuple: None };
    let mut known = 0;
    while known < window.components.len() {
        known = window.components.len();
        window.body(workspace)?;
    }
    if known == 1 && workspace.functions.group(host).len() == 1 {
        return Ok(None);
    }
    let mut draft = Draft::default();
    let components: Vec<Term> =
        window.components.iter().map(|&(call, guard)| guarded(workspace, guard, call)).collect();
    window.tuple = Some(Tuple::declare(workspace, &mut draft, &window.params, &components)?);
    let body = window.body(workspace)?;
    let tuple = window.tuple.expect("it was just declared");
    let invariant = tuple.finish(workspace, &mut draft, body)?;
    draft.claim(vec![invariant]);
    draft.commit(workspace, base, format!("tupling: {} together", tuple.listed(workspace)?))
}

/// The one parameter that the recursion changes, if it moves it by constants in one direction.
pub fn counter_of(workspace: &Workspace, host: FuncId, params: &[Term]) -> Result<Option<(Term, Int)>> {
    let definition = workspace.definition(host)?;
    let gated = workspace.gated_positions(host)?;
    let [position] = gated
        .into_iter()
        .filter(|&index| definition.varies[index] && workspace.ty(params[index]) == Type::Int)
        .collect::<Vec<_>>()[..]
    else {
        return Ok(None);
    };
    let mut offsets = Vec::new();
    for &f in workspace.functions.group(host).iter() {
        for &call in &workspace.definition(f)?.recursive_calls {
            let (own, args) = (workspace.parameters(f), workspace.args(call));
            let is_kept =
                |index: usize| index == position || own[index] == args[index] || workspace.is_value(args[index]);
            if workspace.program()[f].params() != workspace.program()[host].params()
                || args.len() != own.len()
                || !(0..args.len()).all(is_kept)
            {
                return Ok(None);
            }
            let Some(offset) = workspace.polynomial(workspace.sub(args[position], own[position]))?.as_constant() else {
                return Ok(None);
            };
            offsets.extend(Some(offset).filter(|offset| *offset != Int::ZERO));
        }
    }
    let Some(sign) =
        offsets.first().map(Int::signum).filter(|sign| offsets.iter().all(|offset| offset.signum() == *sign))
    else {
        return Ok(None);
    };
    let step = offsets.into_iter().map(|offset| offset * &sign).reduce(|a, b| Int::from((&a).gcd(&b)));
    Ok(step.map(|step| (params[position], step * sign)))
}

fn guarded(workspace: &Workspace, guard: Term, value: Term) -> Term {
    match workspace.default_value(workspace.ty(value)) {
        Some(default) if workspace.as_bool(guard) != Some(true) => {
            workspace.computed(workspace.ite(guard, value, default))
        }
        _ => value,
    }
}

impl Window {
    fn domain_context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        let domain = workspace.at(workspace.domain_of(self.host)?, self.host, &self.params);
        Context::new(workspace).assuming((domain, true))?.map_or_else(|| refuse("the domain is empty"), Ok)
    }

    fn body(&mut self, workspace: &Workspace) -> Result<Term> {
        self.cases(workspace, self.domain_context(workspace)?, MAX_BASE_TESTS)
    }

    /// Follows the function's own tests down to its base cases and its step.
    fn cases(&mut self, workspace: &Workspace, mut context: Context, tests: u32) -> Result<Term> {
        if let Progress::Blocked { test, .. } = context.progress(self.host, &self.params)? {
            return self.split(workspace, &context, test, tests);
        }
        let mut unfolder = Unfolder::knowing(workspace, context.branch());
        unfolder.unfolds_integers = false;
        let is_step = workspace.recurses(self.host, unfolder.unfold(self.components[0].0)?);
        if !is_step {
            unfolder = Unfolder::knowing(workspace, context.branch());
        }
        let mut values = Vec::new();
        for (call, guard) in self.components.clone() {
            let guard = unfolder.decide(guard)?.map_or(guard, |holds| workspace.bool(holds));
            if !is_step && tests > 0 && workspace.as_bool(guard).is_none() {
                return self.split(workspace, &context, guard, tests - 1);
            }
            let value = match workspace.as_bool(guard) {
                Some(false) => call,
                _ if is_step => self.step(workspace, &mut unfolder, call, 0)?,
                _ => unfolder.normalise(call)?,
            };
            let value = guarded(workspace, guard, value);
            for part in workspace.subterms_where(&[value], |part| !is_step && tests > 0 && workspace.is_loop(part)) {
                let f = workspace.callee(part).expect("it is a call");
                if let Progress::Blocked { test, .. } = unfolder.context.progress(f, &workspace.args(part))?
                    && workspace.contains(test, self.counter)
                    && workspace.weight(test).rank == 0
                {
                    return self.split(workspace, &context, test, tests - 1);
                }
            }
            values.push(value);
        }
        Ok(self.tuple.as_ref().map_or(values[0], |tuple| tuple.of(workspace, &values)))
    }

    fn split(&mut self, workspace: &Workspace, context: &Context, test: Term, tests: u32) -> Result<Term> {
        let mut branch =
            |holds| context.assuming((test, holds))?.map(|context| self.cases(workspace, context, tests)).transpose();
        match (branch(true)?, branch(false)?) {
            (Some(then), Some(otherwise)) => Ok(workspace.computed(workspace.ite(test, then, otherwise))),
            (then, otherwise) => then.or(otherwise).map_or_else(|| refuse("a case is contradictory"), Ok),
        }
    }

    /// Expresses a term by the window one step further on.
    fn step(&mut self, workspace: &Workspace, unfolder: &mut Unfolder, term: Term, depth: u32) -> Result<Term> {
        let mut calls = Vec::new();
        workspace.replace_with(term, |part| {
            let lead = workspace.is_loop(part).then(|| self.lead(workspace, part)).flatten()?;
            calls.push((part, lead));
            Some(part)
        });
        let mut images = Vec::new();
        for (call, lead) in calls {
            if depth > 6 || self.components.len() > MAX_COMPONENTS {
                return refuse("the window does not close");
            }
            images.push((
                call,
                if lead > Int::ZERO {
                    self.part(workspace, call)?
                } else {
                    let driver = self.driver(workspace, call).expect("it has a lead");
                    let advanced = unfolder.advance(driver)?;
                    let unfolded = unfolder.normalise(workspace.replace(call, &[(driver, advanced)]))?;
                    self.step(workspace, unfolder, unfolded, depth + 1)?
                },
            ));
        }
        Ok(workspace.replace(term, &images))
    }

    /// The innermost call through which a pipeline depends on the counter.
    fn driver(&self, workspace: &Workspace, call: Term) -> Option<Term> {
        let moving = workspace
            .args(call)
            .iter()
            .copied()
            .filter(|&arg| workspace.contains(arg, self.counter))
            .exactly_one()
            .ok()?;
        if workspace.is_loop(moving) && workspace.ty(moving) != Type::Int {
            self.driver(workspace, moving)
        } else {
            Some(call)
        }
    }

    /// How far towards the base case a call is, if it depends on the counter by a constant offset.
    fn lead(&self, workspace: &Workspace, call: Term) -> Option<Int> {
        let call = self.driver(workspace, call)?;
        let args = workspace.args(call);
        let mut moving = args.iter().filter(|&&arg| workspace.contains(arg, self.counter));
        let (&arg, None) = (moving.next()?, moving.next()) else { return None };
        let f = workspace.callee(call)?;
        workspace.gated_positions(f).ok()?.iter().any(|&index| args[index] == arg).then_some(())?;
        (workspace.ty(arg) == Type::Int).then_some(())?;
        let offset = workspace.polynomial(workspace.sub(arg, self.counter)).ok()?.as_constant()?;
        (&offset % &self.stride == Int::ZERO).then(|| offset * self.stride.signum())
    }

    fn part(&mut self, workspace: &Workspace, call: Term) -> Result<Term> {
        let shifted = |term, by: &Int| {
            let moved =
                workspace.replace(term, &[(self.counter, workspace.add(self.counter, workspace.int(by.clone())))]);
            workspace.transform(moved, |part| {
                if workspace.contains(part, self.counter) { workspace.tidy(part) } else { Ok(part) }
            })
        };
        let (component, f) = (shifted(call, &-&self.stride)?, workspace.callee(call).expect("it is a call"));
        let args = self.params.iter().map(|&param| shifted(param, &self.stride)).collect::<Result<Vec<_>>>()?;
        let index = self.components.iter().position(|(known, _)| *known == component).unwrap_or(self.components.len());
        if index == self.components.len() {
            let inside = workspace.at(workspace.domain_of(f)?, f, &workspace.args(component));
            self.components.push((component, self.domain_context(workspace)?.simplify(inside)?.term));
        }
        Ok(self.tuple.as_ref().map_or(call, |tuple| tuple.part(workspace, &args, index)))
    }
}
