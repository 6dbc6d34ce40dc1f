//! Limits a coordinate that no test stops, by how far it can move while another runs out.
//!
//! The cells that can be asked for then form a cone, which widens from the entry. Those outside it are left blank.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_loops::Subproblems;
use specc_program::Decline::Unlimited;
use specc_program::{Draft, Hint, Outcome, Workspace, realised};
use specc_solver::Advice;
use specc_verify::Case;
use specc_vm::{Arith, Int, Type};

use super::axis::Axis;
use super::limits::{End, Suggestions};

/// A limit, and the formula that the coordinate is far enough from it for the calls still to come.
/// `known` holds of every cell. `clock` is an axis along which each call goes back by a constant.
pub fn drift(
    workspace: &mut Workspace,
    recursion: &Subproblems,
    known: &[Term],
    end: End,
    clock: &Axis,
) -> Outcome<(Term, Term)> {
    let start = recursion.entries().map(|site| site.asks(end.coordinate)).all_equal_value().ok();
    let start = start.filter(|&start| workspace.is_made_of(start, &recursion.inputs));
    let stride = stride(workspace, recursion, known, end, clock)?;
    let start = start.ok_or(Unlimited(end.coordinate))?;
    let reach = match workspace.is_value(stride) {
        true => workspace.mul(stride, clock.position(workspace)?),
        false => total(workspace, recursion, end, clock, stride)?,
    };
    let onward = Op::Arith(if end.is_upper { Arith::Add } else { Arith::Sub });
    let beyond = |place, reach| workspace.tidy(workspace.apply(onward, &[place, reach]));
    let limit = beyond(start, workspace.replace(reach, &clock.at_last()))?;
    Ok((limit, end.admits(workspace, limit, beyond(end.coordinate, reach)?)))
}

/// The most that the coordinate moves outward from one place of the clock, over that place and the inputs.
fn stride(workspace: &Workspace, recursion: &Subproblems, known: &[Term], end: End, clock: &Axis) -> Outcome<Term> {
    let allowed = [recursion.inputs.clone(), clock.variables()].concat();
    let (suggestions, mut strides) = (Suggestions::new(workspace, recursion, &[]), Vec::new());
    for site in recursion.steps() {
        let mut case = Case::new(workspace, &[known, &site.facts].concat())?;
        let moved = end.outward(workspace, end.coordinate, site.asks(end.coordinate))?;
        if case.implies(workspace.le(moved, workspace.int(0)))? {
            continue;
        }
        let elapsed = clock.distance(workspace, site)?.and_then(|elapsed| workspace.as_int(elapsed));
        Unlimited(end.coordinate).unless(elapsed.is_some_and(|elapsed| elapsed >= Int::ONE))?;
        let mut guesses = suggestions.instances(moved, &allowed, &[end.coordinate])?;
        if guesses.is_empty() {
            // A member of a list may be known to lie below a number.
            let is_number = |part| workspace.ty(part) == Type::Int && workspace.is_made_of(part, &allowed);
            guesses = workspace.subterms_where(&site.facts, is_number);
        }
        let guesses = guesses.into_iter().cartesian_product([1, 0]);
        strides.push(Unlimited(end.coordinate).unless_any(guesses, |(most, less)| {
            let most = workspace.tidy(workspace.sub(most, workspace.int(less)))?;
            Unlimited(end.coordinate).unless(case.implies(workspace.le(moved, most))?).map(|()| most)
        })?);
    }
    let floor = strides.iter().filter_map(|&stride| workspace.as_int(stride)).fold(Int::ZERO, Int::max);
    let varying = strides.into_iter().filter(|&stride| !workspace.is_value(stride)).unique();
    Ok(varying.fold(workspace.int(floor), |most, stride| workspace.max(stride, most)))
}

/// A new function that adds up the strides from a place of the clock to its start.
fn total(workspace: &mut Workspace, recursion: &Subproblems, end: End, clock: &Axis, stride: Term) -> Result<Term> {
    let (is_start, previous) = (clock.is_start(workspace), clock.previous(workspace)?);
    let used = workspace.variables(&[stride, is_start]);
    let mut params = [clock.variables(), recursion.inputs.clone()].concat();
    params.retain(|param| used.contains(param));
    let (name, way) = (workspace.variable_name(end.coordinate), if end.is_upper { "rise" } else { "fall" });
    let mut draft = Draft::default();
    let symbol = draft.declare(workspace, &format!("{name}_{way}"), &params, Type::Int)?;
    let call = workspace.call(symbol, &params);
    let body = workspace.ite(is_start, workspace.int(0), workspace.add(stride, workspace.replace(call, &previous)));
    draft.define(symbol, format!("How far {name} can {way} in the calls from here on."), body);
    if clock.is_integer() {
        draft.advise(symbol, Advice { domain: None, measure: vec![clock.position(workspace)?] });
    }
    let compiled = draft.compile(workspace)?;
    let call = realised(workspace, call, &compiled)?;
    workspace.admit_all_in(call)?;
    workspace.hint(compiled[0].1, Hint::Magnitude);
    Ok(call)
}
