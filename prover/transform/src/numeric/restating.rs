//! Small changes that bring a recursion into the shape that powering or bisection needs.

use itertools::Itertools;
use specc_loops::{Host, Recursion};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Version, Workspace};
use specc_solver::{Advice, vanishes};
use specc_vm::{Int, Type};

use super::counted::Counted;
use super::evolution::Evolution;
use super::fraction::Fraction;

/// Induction variable substitution: where a scan tests a running total, that total's formula takes its place.
pub fn without_totals(workspace: &mut Workspace, host: &Host, recursion: &Recursion) -> Outcome<Version> {
    let (Recursion { site, start, .. }, appeals) = (recursion, recursion.appeals(workspace)?);
    let (&[(counter, stride)], [next]) = (&recursion.counters[..], &appeals[..]) else {
        return Err(Needs("a loop with one counter"));
    };
    let tests = workspace.plain_tests(recursion.body);
    Needs("a test of a running total")
        .unless(tests.iter().any(|&test| !recursion.follows_counters(workspace, test)))?;
    Needs("a counter that moves by one").unless(workspace.tidy(workspace.mul(stride, stride))? == workspace.int(1))?;
    let turn = workspace.fresh(Type::Int);
    let running = recursion.context(workspace)?.assuming((workspace.le(workspace.int(0), turn), true))?;
    let evolution = Evolution { workspace, recursion, inner: &[], turn };
    let mut totals = evolution.of_variables(&running.ok_or(Needs("a loop that runs"))?, next)?.split_off(1);
    let taken = workspace.mul(stride, workspace.sub(counter, workspace.replace(counter, start)));
    for (_, course) in &mut totals {
        *course = course.at(workspace, &[&start[..], &[(turn, taken)]].concat()).reduced(workspace)?;
    }
    let known = totals.iter().map(|(total, course)| vanishes(workspace, course.gap_to(workspace, *total), None));
    let invariant = workspace.all(&known.collect_vec());
    let mut params = workspace.variables(&[counter, invariant, recursion.premise, recursion.call]);
    params.retain(|&variable| recursion.follows_counters(workspace, variable));

    let (mut draft, name) = (Draft::default(), format!("{}_loop", workspace.stem(recursion.function)));
    let symbol = draft.declare(workspace, &name, &params, workspace.ty(recursion.call))?;
    let later = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.add(counter, stride));
    let body = Fraction::of(workspace, recursion.with_calls(workspace, recursion.body, |_| later), &totals);
    let body = body.filter(|body| body.denominator == Int::ONE).ok_or(Needs("a total that is only compared"))?;
    draft.define(symbol, format!("{}, with no running total.", workspace.phrase(recursion.call)?), body.numerator);
    draft.stands_for(symbol, site.call);
    draft.advise(symbol, Advice { domain: Some(recursion.premise), measure: Vec::new() });
    let compiled = draft.compile_as_written(workspace, symbol)?;
    let own = workspace.call(compiled, &params);
    let equation = recursion.equate(workspace, (own, invariant), &[own], Vec::new())?;
    let step = format!("closed form: the running totals of {}", workspace.phrase(site.original)?);
    host.replace(workspace, site, &[equation], step)
}

/// Splits a loop into one that returns its state, and what it does with that at the end.
pub fn with_exit_apart(workspace: &mut Workspace, host: &Host, counted: &Counted) -> Outcome<Version> {
    let Counted { recursion, count, next } = counted;
    let state = recursion.varying_in(workspace, count.base);
    let params = recursion.variables().into_iter().chain(workspace.variables(&[recursion.call])).unique().collect_vec();
    let fields = vec![Type::Int; state.len()];
    let ty = if state.len() == 1 { Type::Int } else { Type::Data(workspace.tuple_type(&fields)?) };
    let (mut draft, name) = (Draft::default(), format!("{}_loop", workspace.stem(recursion.function)));
    let symbol = draft.declare(workspace, &name, &params, ty)?;
    let (own, is_over) = (workspace.call(symbol, &params), count.at_most(workspace, 0));
    let body = workspace.ite(is_over, workspace.with_leaves(own, &state)?, workspace.replace(own, next));
    draft.define(symbol, format!("The state in which {} ends.", workspace.phrase(recursion.call)?), body);
    draft.advise(symbol, Advice { domain: None, measure: vec![count.remaining] });
    let compiled = draft.compile_as_written(workspace, symbol)?;
    let own = workspace.call(compiled, &params);
    let exit = workspace.replace(count.base, &state.into_iter().zip(workspace.leaves(own)).collect_vec());
    let equation = recursion.equate(workspace, (exit, workspace.bool(true)), &[own], Vec::new())?;
    let step =
        format!("restating: the last step of {} apart from its loop", workspace.phrase(recursion.site.original)?);
    host.replace(workspace, &recursion.site, &[equation], step)
}
