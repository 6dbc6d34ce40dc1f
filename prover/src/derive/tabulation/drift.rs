//! Limits a coordinate that no test stops, by how far it can move while another runs out.
//!
//! The cells that can be asked for then form a cone, which widens from the entry. Those outside it are left blank.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{Int, Type};

use super::axis::Axis;
use super::limits::{End, Suggestions};
use super::recursion::Recursion;
use crate::auto::Advice;
use crate::bounds::Hint;
use crate::contracts::Case;
use crate::meter::Result;
use crate::source::{Draft, Workspace, realised};

pub struct Drift {
    pub limit: Term,
    /// That the coordinate is far enough from its limit for the calls still to come.
    pub cone: Term,
}

/// `known` holds of every cell. `clock` is an axis along which each call goes back by a constant.
pub fn drift(
    workspace: &mut Workspace,
    recursion: &Recursion,
    known: &[Term],
    end: End,
    clock: &Axis,
) -> Result<Option<Drift>> {
    let starts = recursion.entries().map(|site| recursion.asked(&site.target, end.coordinate));
    let start = { starts }.all_equal_value().ok().filter(|&start| workspace.is_made_of(start, &recursion.inputs));
    let (Some(start), Some(stride)) = (start, stride(workspace, recursion, known, end, clock)?) else {
        return Ok(None);
    };
    let reach = match workspace.is_value(stride) {
        true => workspace.mul(stride, clock.index(workspace, clock.coordinate)?),
        false => total(workspace, recursion, end, clock, stride)?,
    };
    let beyond = |place, reach| {
        workspace.tidy(if end.is_upper { workspace.add(place, reach) } else { workspace.sub(place, reach) })
    };
    let limit = beyond(start, workspace.replace(reach, &clock.at_last()))?;
    Ok(Some(Drift { limit, cone: end.admits(workspace, limit, beyond(end.coordinate, reach)?) }))
}

/// The most that the coordinate moves outward from one place of the clock, over that place and the inputs.
fn stride(
    workspace: &Workspace,
    recursion: &Recursion,
    known: &[Term],
    end: End,
    clock: &Axis,
) -> Result<Option<Term>> {
    let allowed = [recursion.inputs.clone(), clock.variables()].concat();
    let (suggestions, mut strides) = (Suggestions::new(workspace, recursion, &[]), Vec::new());
    'sites: for site in recursion.steps() {
        let mut case = Case::new(workspace, &[known, &site.facts].concat())?;
        let moved = end.outward(workspace, end.coordinate, recursion.asked(&site.target, end.coordinate))?;
        if case.implies(workspace.le(moved, workspace.int(0)))? {
            continue;
        }
        let ticks = clock.distance(workspace, clock.coordinate, recursion.asked(&site.target, clock.coordinate))?;
        if ticks.and_then(|ticks| workspace.as_int(ticks)).is_none_or(|ticks| ticks < Int::ONE) {
            return Ok(None);
        }
        let mut guesses = suggestions.instances(moved, &allowed, &[end.coordinate])?;
        if guesses.is_empty() {
            // A member of a list may be known to lie below a number.
            let is_number = |part| workspace.ty(part) == Type::Int && workspace.is_made_of(part, &allowed);
            guesses = workspace.subterms_where(&site.facts, is_number);
        }
        for (most, less) in guesses.into_iter().cartesian_product([1, 0]) {
            let most = workspace.tidy(workspace.sub(most, workspace.int(less)))?;
            if case.implies(workspace.le(moved, most))? {
                strides.push(most);
                continue 'sites;
            }
        }
        return Ok(None);
    }
    let floor = strides.iter().filter_map(|&stride| workspace.as_int(stride)).fold(Int::ZERO, Int::max);
    let varying = strides.into_iter().filter(|&stride| !workspace.is_value(stride)).unique();
    Ok(Some(varying.fold(workspace.int(floor), |most, stride| workspace.max(stride, most))))
}

/// A new function that adds up the strides from a place of the clock to its start.
fn total(workspace: &mut Workspace, recursion: &Recursion, end: End, clock: &Axis, stride: Term) -> Result<Term> {
    let (is_start, previous) = (clock.is_start(workspace), clock.previous(workspace)?);
    let used = workspace.variables(&[stride, is_start]);
    let params = clock.variables().into_iter().chain(recursion.inputs.iter().copied());
    let params = params.filter(|param| used.contains(param)).collect_vec();
    let (name, way) = (workspace.variable_name(end.coordinate), if end.is_upper { "rise" } else { "fall" });
    let mut draft = Draft::default();
    let symbol = draft.declare(workspace, &format!("{name}_{way}"), &params, Type::Int)?;
    let call = workspace.call(symbol, &params);
    let body = workspace.ite(is_start, workspace.int(0), workspace.add(stride, workspace.replace(call, &previous)));
    draft.define(symbol, format!("How far {name} can {way} in the calls from here on."), body);
    if clock.is_integer() {
        draft.advise(symbol, Advice { domain: None, measure: vec![clock.index(workspace, clock.coordinate)?] });
    }
    let compiled = draft.compile(workspace)?;
    let call = realised(workspace, call, &compiled)?;
    workspace.admit_all_in(call)?;
    workspace.hint(compiled[0].1, Hint::Magnitude);
    Ok(call)
}
