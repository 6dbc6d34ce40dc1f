//! Turns a function of one list into a program that takes the elements as they come.
//!
//! The result on the whole list is some function of what is still to come. Often that function keeps its form as more
//! is read, and only a few numbers in it change: they are the state. For the best sum of a segment the form is
//! `max(a, b + best_prefix(rest), best(rest))`, and the step for `a` and `b` is Kadane's.

mod proof;
mod summands;
mod tracker;
mod unfolding;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Module;
use specc_logic::{MILLISECOND, Result};
use specc_program::{Version, Workspace, numbered};
use specc_verify::{Bounds, Derived, Monitor, Pair, Spec};
use specc_vm::{FuncId, Type};

use crate::Report;
use crate::guided::optimize_then;
use tracker::{Plan, Tracker};
use unfolding::List;

const TRACKING: u64 = 4_000 * MILLISECOND;

/// The guided lane for a stream: as [`optimize`](crate::optimize()), and then a program of the form
/// `finish(feed(xs, start()))`, where `feed` takes one `step` for each element.
pub fn optimize_stream(module: &Module, name: &str, monitor: &mut dyn Monitor) -> Report {
    optimize_then(module, name, monitor, |derived, listener, report| {
        let Derived { mut workspace, spec, mut bounds, versions } = derived;
        let Some(list) = List::taken_by(&workspace, &spec) else { return Ok(()) };
        (listener.stage)("making it incremental");
        for version in versions.iter().rev() {
            let found =
                workspace.attempt(TRACKING, |workspace| derive(workspace, &spec, &mut bounds, version, list))?;
            if let Some(pair) = found {
                report.best = Some(pair.clone());
                (listener.found)(pair);
                return Ok(());
            }
        }
        report.notes.push("no incremental program was found".to_owned());
        Ok(())
    })
}

/// The functions of an incremental program.
struct Machine {
    plan: Plan,
    start: FuncId,
    step: FuncId,
    feed: FuncId,
    finish: FuncId,
    /// A variable for the state, and what each part of the plan is in terms of it.
    state: Term,
    parts: Vec<(Term, Term)>,
}

fn derive(
    workspace: &mut Workspace,
    spec: &Spec,
    bounds: &mut Bounds,
    version: &Version,
    list: List,
) -> Result<Option<Pair>> {
    let (whole, mut observed) = (list.unfolded(workspace, workspace.call(version.entry, &[list.rest]))?, Vec::new());
    let outline = outline(workspace, list, whole, &mut observed);
    let mut trackers = Vec::new();
    for (term, stand_in) in observed {
        let Some(tracker) = Tracker::find(workspace, list, term)? else { return Ok(None) };
        trackers.push((stand_in, tracker));
    }
    let machine = Machine::write(workspace, spec, Plan { list, outline, trackers })?;
    let [start, feed, finish] = [machine.start, machine.feed, machine.finish].map(|f| workspace.origin(f).stem.clone());
    let body = format!("{finish}({feed}({}, {start}()))", workspace.variable_name(list.rest));
    let entry = spec.compile(workspace, &spec.signature.result, true, &body)?;
    let Some(same) = proof::agreement(workspace, &machine, entry, version)? else { return Ok(None) };
    let values = if machine.parts.len() == 1 { "one value".into() } else { format!("{} values", machine.parts.len()) };
    let step = format!("streaming: a state of {values} is updated for each element");
    let version = version.then(workspace, entry, same, step)?;
    spec.certify_as(workspace, bounds, &version, entry, &body)
}

/// The term with a new variable for each number or truth value that it reads off the list.
fn outline(workspace: &Workspace, list: List, term: Term, observed: &mut Vec<(Term, Term)>) -> Term {
    workspace.replace_with(term, |part| {
        let reads = |&arg: &Term| workspace.functions.is_inductive(workspace.ty(arg)) && list.occurs_in(workspace, arg);
        let is_scalar = matches!(workspace.ty(part), Type::Int | Type::Bool);
        let is_match =
            |[test, ..]: [Term; 3]| matches!(workspace.op(test), Op::Is(_)) && reads(&workspace.args(test)[0]);
        let is_selection = matches!(workspace.op(part), Op::Field(..) | Op::Is(_))
            || (is_scalar && workspace.as_ite(part).is_some_and(is_match));
        if !list.occurs_in(workspace, part) {
            return Some(part);
        } else if part != list.rest && !is_selection && !workspace.args(part).iter().any(reads) {
            return None;
        }
        match workspace.ty(part) {
            ty if !workspace.functions.is_inductive(ty) && workspace.is_constructed(part) => None,
            ty @ Type::Data(id) if !workspace.functions.is_inductive(ty) => {
                let cases = (0..workspace.program()[id].constructors.len() as u32).rev();
                let cases = cases.map(|tag| (workspace.apply(Op::Is(tag), &[part]), workspace.rebuilt(id, tag, part)));
                let (_, expanded) = cases.reduce(|(_, rest), (test, case)| (test, workspace.ite(test, case, rest)))?;
                Some(outline(workspace, list, expanded, observed))
            }
            _ => Some(observed.iter().find(|(known, _)| *known == part).map(|it| it.1).unwrap_or_else(|| {
                observed.push((part, workspace.fresh(workspace.ty(part))));
                observed[observed.len() - 1].1
            })),
        }
    })
}

impl Machine {
    fn write(workspace: &mut Workspace, spec: &Spec, plan: Plan) -> Result<Machine> {
        let (list, parts) = (plan.list, plan.parts());
        let types = parts.iter().map(|part| workspace.ty(part.variable)).collect_vec();
        let tuple = (parts.len() > 1).then(|| workspace.tuple_type(&types)).transpose()?;
        let pack = |workspace: &Workspace, values: Vec<Term>| match tuple {
            Some(id) => workspace.apply(Op::Construct(id, 0), &values),
            None => values.first().copied().unwrap_or(workspace.bool(false)),
        };
        let first = pack(workspace, parts.iter().map(|part| part.start).collect());
        let next = pack(workspace, parts.iter().map(|part| part.next).collect());
        let meaning = plan.meaning(workspace);
        let last = list.unfolded(workspace, list.ended(workspace, meaning))?;

        let [start, step, feed, finish] =
            ["start", "step", "feed", "finish"].map(|role| workspace.fresh_name(&format!("{}_{role}", spec.name)));
        let (mut names, mut named) = (Vec::<String>::new(), Vec::new());
        for (part, &ty) in parts.iter().zip(&types) {
            let is_taken = |name: &str| workspace.is_taken(name) || names.iter().any(|used| used == name);
            let name = numbered(&workspace.variable_name(part.variable), is_taken);
            named.push((part.variable, workspace.named_variable(&name, ty)));
            names.push(name);
        }
        let scope = named.iter().map(|(_, variable)| *variable).chain([list.next]).collect_vec();
        let pattern =
            if names.len() > 1 { format!("({})", names.join(", ")) } else { names.pop().unwrap_or("_".to_owned()) };
        let meaning = workspace.phrase(workspace.replace(meaning, &named))?;
        let mut spell = |term| spec.spell(workspace, &scope, workspace.replace(term, &named));
        let (first_text, next, last) = (spell(first)?, spell(next)?, spell(last)?);
        let [state, element, items] = [first, list.next, list.rest].map(|it| workspace.type_name(workspace.ty(it)));
        let (rest, result) = (workspace.variable_name(list.rest), &spec.signature.result);
        let texts = [
            format!(
                "// The state is {pattern}. If `{rest}` is still to come, the result will be\n// {meaning}.\nfn {start}() -> {state} {{ {first_text} }}\n"
            ),
            format!(
                "// The state after one more element.\nfn {step}(state: {state}, x: {element}) -> {state} {{ let {pattern} = state; {next} }}\n"
            ),
            format!(
                "fn {feed}(xs: {items}, state: {state}) -> {state} {{ match xs {{ [] => state, [x, ..rest] => {feed}(rest, {step}(state, x)) }} }}\n"
            ),
            format!(
                "// The result, if no more elements come.\nfn {finish}(state: {state}) -> {result} {{ let {pattern} = state; {last} }}\n"
            ),
        ];
        let compiled = workspace.define([start, step, feed, finish].into_iter().zip(texts).collect())?;

        let state = workspace.fresh(workspace.ty(first));
        let selected = |index| if tuple.is_some() { workspace.field(0, index, state) } else { state };
        let parts = parts.iter().enumerate().map(|(index, part)| (part.variable, selected(index))).collect();
        Ok(Machine {
            plan,
            start: compiled[0],
            step: compiled[1],
            feed: compiled[2],
            finish: compiled[3],
            state,
            parts,
        })
    }
}
