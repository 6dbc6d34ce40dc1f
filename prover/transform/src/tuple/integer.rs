//! Tupling on integers: a recursion that counts down or up returns a window of neighbouring values.
//!
//! ```text
//! before  fib(n) = if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
//! after   both(n) = if n < 2 { (n, n - 1) } else { let (a, b) = both(n - 1); (a + b, a) }
//! ```
//!
//! One parameter must move, by constants and in one direction. The others are passed on or set to constants.

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{OrRefuse, Result, refuse};
use specc_loops::advance;
use specc_program::Decline::{Needs, NoGain};
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::{Context, Progress};
use specc_vm::{FuncId, Int, Type};

use super::MAX_COMPONENTS;
use super::components::Tuple;
use crate::Transformation;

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

pub struct IntegerTupling;

impl Transformation for IntegerTupling {
    const NAME: &str = "tupling on integers";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let params = workspace.named_parameters(host);
        let counter = counter_of(workspace, host, &params)?;
        let (counter, stride) = counter.ok_or(Needs("a recursion that changes one integer, by constant steps"))?;
        let components = vec![(workspace.call(host, &params), workspace.bool(true))];
        let mut window = Window { host, params, counter, stride, components, tuple: None };
        let mut known = 0;
        while known < window.components.len() {
            known = window.components.len();
            window.body(workspace)?;
        }
        NoGain.unless(known > 1 || workspace.functions.group(host).len() > 1)?;
        let components = window.components.iter().map(|&(call, guard)| guarded(workspace, guard, call)).collect_vec();
        let (mut draft, stem) = (Draft::default(), workspace.gist(components[0]));
        window.tuple = Some(Tuple::declare(workspace, &mut draft, &stem, &window.params, &components)?);
        let body = window.body(workspace)?;
        let tuple = window.tuple.expect("it was just declared");
        tuple.replace_first(workspace, &mut draft);
        let invariant = tuple.define(workspace, &mut draft, body)?;
        draft.claim(vec![invariant]);
        draft.commit(workspace, base, format!("tupling: {} together", tuple.listed(workspace)?))
    }
}

/// The one parameter that the recursion changes, if it moves it by constants in one direction.
fn counter_of(workspace: &Workspace, host: FuncId, params: &[Term]) -> Result<Option<(Term, Int)>> {
    let (definition, gated) = (workspace.definition(host)?, workspace.gated_positions(host)?);
    let is_counter = |&index: &usize| definition.varies[index] && workspace.ty(params[index]) == Type::Int;
    let Ok(position) = gated.into_iter().filter(is_counter).exactly_one() else { return Ok(None) };
    let mut offsets = Vec::new();
    for &f in workspace.functions.group(host).iter() {
        for &call in &workspace.definition(f)?.recursive_calls {
            let (own, args) = (workspace.parameters(f), workspace.args(call));
            let is_alike = workspace.program()[f].params() == workspace.program()[host].params();
            let is_kept = |index| index == position || own[index] == args[index] || workspace.is_value(args[index]);
            let moves_alone = is_alike && args.len() == own.len() && (0..args.len()).all(is_kept);
            let change = moves_alone.then(|| workspace.polynomial(workspace.sub(args[position], own[position])));
            let Some(offset) = change.transpose()?.and_then(|change| change.as_constant()) else { return Ok(None) };
            offsets.extend(Some(offset).filter(|offset| *offset != Int::ZERO));
        }
    }
    let sign = offsets.iter().map(Int::signum).all_equal_value().ok();
    let step = offsets.iter().fold(Int::ZERO, |step, offset| Int::from((&step).gcd(offset)));
    Ok(sign.map(|sign| (params[position], step * sign)))
}

fn guarded(workspace: &Workspace, guard: Term, value: Term) -> Term {
    match workspace.default_value(workspace.ty(value)) {
        Some(default) if guard != workspace.bool(true) => workspace.computed(workspace.ite(guard, value, default)),
        _ => value,
    }
}

impl Window {
    fn domain_context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        let domain = workspace.at(workspace.domain_of(self.host)?, self.host, &self.params);
        Context::new(workspace).assuming((domain, true))?.or_refuse("no input meets its `requires`")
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
                let f = workspace.called(part);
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
            (then, otherwise) => then.or(otherwise).or_refuse("one of its cases cannot occur"),
        }
    }

    /// Expresses a term by the window one step further on.
    fn step(&mut self, workspace: &Workspace, unfolder: &mut Unfolder, term: Term, depth: u32) -> Result<Term> {
        let mut images = Vec::new();
        for call in workspace.outermost(term, |part| self.lead(workspace, part).is_some()) {
            if depth > 6 || self.components.len() > MAX_COMPONENTS {
                return refuse("no few earlier values give the next one");
            }
            let image = if self.lead(workspace, call) > Some(Int::ZERO) {
                self.part(workspace, call)?
            } else {
                let driver = self.driver(workspace, call).expect("it has a lead").0;
                let advanced = advance(unfolder, driver)?;
                let unfolded = unfolder.normalise(workspace.replace(call, &[(driver, advanced)]))?;
                self.step(workspace, unfolder, unfolded, depth + 1)?
            };
            images.push((call, image));
        }
        Ok(workspace.replace(term, &images))
    }

    /// The innermost call through which a pipeline depends on the counter, and the one argument by which it does.
    fn driver(&self, workspace: &Workspace, call: Term) -> Option<(Term, usize)> {
        let args = workspace.is_loop(call).then(|| workspace.args(call))?;
        let position = args.iter().positions(|&arg| workspace.contains(arg, self.counter)).exactly_one().ok()?;
        let is_pipeline = workspace.is_loop(args[position]) && workspace.ty(args[position]) != Type::Int;
        if is_pipeline { self.driver(workspace, args[position]) } else { Some((call, position)) }
    }

    /// How far towards the base case a call is, if it depends on the counter by a constant offset.
    fn lead(&self, workspace: &Workspace, call: Term) -> Option<Int> {
        let (call, position) = self.driver(workspace, call)?;
        let (arg, gated) = (workspace.args(call)[position], workspace.gated_positions(workspace.called(call)).ok()?);
        (gated.contains(&position) && workspace.ty(arg) == Type::Int).then_some(())?;
        let offset = workspace.polynomial(workspace.sub(arg, self.counter)).ok()?.as_constant()?;
        (&offset % &self.stride == Int::ZERO).then(|| offset * self.stride.signum())
    }

    fn part(&mut self, workspace: &Workspace, call: Term) -> Result<Term> {
        let tidy = |part| if workspace.contains(part, self.counter) { workspace.tidy(part) } else { Ok(part) };
        let shifted = |term, by: &Int| {
            let moved = workspace.add(self.counter, workspace.int(by.clone()));
            workspace.transform(workspace.replace(term, &[(self.counter, moved)]), tidy)
        };
        let component = shifted(call, &-&self.stride)?;
        let args = self.params.iter().map(|&param| shifted(param, &self.stride)).collect::<Result<Vec<_>>>()?;
        let index = self.components.iter().position(|(known, _)| *known == component).unwrap_or(self.components.len());
        if index == self.components.len() {
            let inside = workspace.domain_at(component)?;
            self.components.push((component, self.domain_context(workspace)?.simplify(inside)?.term));
        }
        Ok(self.tuple.as_ref().map_or(call, |tuple| tuple.part(workspace, &args, index)))
    }
}
