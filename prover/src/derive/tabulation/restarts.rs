//! Tabulates a recursion along a list that remembers the last element which it took, as the search for a longest rising
//! subsequence does.
//!
//! A call that takes an element forgets what came before, so its value depends on the suffix alone. The table holds
//! that value for each suffix, and the calls that skip elements walk along it.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, FuncId, Type};

use super::calls::values_of;
use super::model::{blank, cell_of};
use super::recursion::overlaps;
use crate::derive::unfolder::Unfolder;
use crate::meter::{Result, Stop};
use crate::source::{Draft, Version, Workspace};

pub fn tabulate_restarts(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if !overlaps(workspace, host)? || !workspace.is_total(host)? {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let Some(list) = workspace.walked_list(&params, &calls) else { return Ok(None) };
    let (own, tail) = (workspace.call(host, &params), workspace.field(1, 1, list));
    let skip = workspace.replace(own, &[(list, tail)]);
    let calls = calls.into_iter().filter(|&call| call != skip).collect_vec();
    let changes = |index: usize| calls.iter().any(|&call| workspace.args(call)[index] != workspace.args(skip)[index]);
    let (state, fixed): (Vec<usize>, Vec<usize>) = (0..params.len()).partition(|&index| changes(index));
    // A flag need not be forgotten, since the table can hold a value for each of its own.
    let flag = state.iter().map(|&index| params[index]).find(|&param| workspace.ty(param) == Type::Bool);
    let by_flag = |call| {
        let with = |flag, holds| {
            Unfolder::cautious(workspace).normalise(workspace.replace(call, &[(flag, workspace.bool(holds))]))
        };
        match flag.filter(|&flag| workspace.contains(call, flag)) {
            Some(flag) => Ok(workspace.ite(flag, with(flag, true)?, with(flag, false)?)),
            None => Ok::<_, Stop>(call),
        }
    };
    let choices = calls.iter().map(|&call| Ok((call, by_flag(call)?))).collect::<Result<Vec<_>>>()?;
    let body = workspace.replace(body, &choices);
    let restarts = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host) && part != skip);
    // A state with few values has a cell for each, which is cheaper.
    let is_open = |arg| {
        workspace.contains(arg, list)
            && values_of(workspace, workspace.ty(arg)).is_none()
            && workspace.op(arg) != Op::Arith(Arith::Rem)
    };
    let remembered = restarts.iter().cartesian_product(&state).map(|(&call, &index)| workspace.args(call)[index]);
    if !remembered.collect_vec().into_iter().any(is_open)
        || state.iter().any(|&index| workspace.variables(&restarts).contains(&params[index]))
    {
        return Ok(None);
    }

    let cell = cell_of(workspace, &restarts)?;
    let ty = workspace.named_type(&format!("List<{}>", workspace.type_name(workspace.ty(cell))))?;
    let Type::Data(id) = ty else { unreachable!("a list is data") };
    let (table, fixed) =
        (workspace.named_variable("table", ty), fixed.iter().map(|&index| params[index]).collect_vec());
    let (mut draft, stem) = (Draft::default(), workspace.stem(host).to_owned());
    let model = draft.declare(workspace, "model", &fixed, ty)?;
    let filling = draft.declare(workspace, &format!("{stem}_table"), &fixed, ty)?;
    let walk =
        draft.declare(workspace, &format!("{stem}_walk"), &[&params[..], &[table]].concat(), workspace.ty(own))?;
    let walking = |call: Term, table| workspace.call(walk, &[&workspace.args(call)[..], &[table]].concat());
    let [model, filling] = [model, filling].map(|f| workspace.call(f, &fixed));
    let later = |call| workspace.replace(call, &[(list, tail)]);
    let filled = restarts.iter().map(|&call| (call, walking(call, later(filling)))).collect_vec();
    let named = |name, part| (part, workspace.named_variable(name, workspace.ty(part)));
    let held =
        workspace.phrase(workspace.replace(cell, &[named("x", workspace.field(1, 0, list)), named("rest", tail)]))?;
    let comment = format!("{held} for each suffix [x, ..rest].");
    for (call, cell) in [(model, cell), (filling, workspace.replace(cell, &filled))] {
        let longer = workspace.apply(Op::Construct(id, 1), &[cell, later(call)]);
        let body = workspace.ite(workspace.is_none(list), blank(workspace, ty)?, longer);
        draft.define(workspace.callee(call).expect("it is a call"), comment.clone(), body);
    }

    let first = workspace.field(1, 0, table);
    let read = |index| if restarts.len() == 1 { first } else { workspace.field(0, index, first) };
    let reads = restarts.iter().enumerate().map(|(index, &call)| (call, read(index)));
    let images = reads.chain([(skip, walking(skip, workspace.field(1, 1, table)))]).collect_vec();
    let step = workspace.replace(workspace.knowing(list, 1, body)?, &images);
    let step = workspace.ite(workspace.is_none(table), blank(workspace, workspace.ty(own))?, step);
    let comment = format!("{}, read off the table.", workspace.phrase(own)?);
    draft.define(walk, comment, workspace.ite(workspace.is_none(list), workspace.knowing(list, 0, body)?, step));
    draft.claim(vec![workspace.eq(walking(own, model), own)]);
    draft.claim(vec![workspace.eq(filling, model)]);
    draft.replace(workspace, host, &params, walking(own, filling));
    let step =
        format!("tabulation: a table of {held} for each suffix [x, ..rest] of {}", workspace.variable_name(list));
    draft.commit(workspace, base, step)
}
