//! Tabulation of restarts: a recursion along a list that remembers the last element which it took gets one cell for
//! each suffix, and the calls that skip elements walk along those.
//!
//! ```text
//! before  f([x, ..rest], last) = if x > last { max(1 + f(rest, x), f(rest, last)) } else { f(rest, last) }
//! after   f(xs, last) = walk(xs, last, table(xs))
//!         table([x, ..rest]) = let later = table(rest); [walk(rest, x, later), ..later]
//!         walk([x, ..rest], last, [cell, ..later]) =
//!             if x > last { max(1 + cell, walk(rest, last, later)) } else { walk(rest, last, later) }
//! ```
//!
//! Every call must be on the tail, and one that takes an element must forget all that came before, but for one flag.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_loops::{overlaps, values_of};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_vm::{Arith, FuncId, Type};

use super::blanks::{blank, cell_of};
use crate::Transformation;

pub struct RestartTabulation;

impl Transformation for RestartTabulation {
    const NAME: &str = "tabulation of restarts";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let form = "a recursion that takes or skips each element of a list, and remembers only the last that it took";
        Needs(form).unless(overlaps(workspace, host)? && workspace.is_total(host)?)?;
        let (params, body) = workspace.view(host)?;
        let mut calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
        let list = workspace.walked_list(&params, &calls).ok_or(Needs(form))?;
        let (own, tail) = (workspace.call(host, &params), workspace.field(1, 1, list));
        let skip = workspace.replace(own, &[(list, tail)]);
        calls.retain(|&call| call != skip);
        let argument = |call, index: usize| workspace.args(call)[index];
        let changes = |&index: &usize| calls.iter().any(|&call| argument(call, index) != argument(skip, index));
        let (state, fixed): (Vec<usize>, Vec<usize>) = (0..params.len()).partition(changes);
        // A flag need not be forgotten, since the table can hold a value for each of its own.
        let flag = state.iter().map(|&index| params[index]).find(|&param| workspace.ty(param) == Type::Bool);
        let choices = calls.iter().map(|&call| Ok((call, by_flag(workspace, call, flag)?)));
        let body = workspace.replace(body, &choices.collect::<Result<Vec<_>>>()?);
        let restarts = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host) && part != skip);
        // A state with few values has a cell for each, which is cheaper.
        let has_few =
            |arg| values_of(workspace, workspace.ty(arg)).is_some() || workspace.op(arg) == Op::Arith(Arith::Rem);
        let mut remembered = restarts.iter().cartesian_product(&state).map(|(&call, &index)| argument(call, index));
        Needs(form).unless(remembered.any(|arg| workspace.contains(arg, list) && !has_few(arg)))?;
        Needs(form).unless(state.iter().all(|&index| !workspace.variables(&restarts).contains(&params[index])))?;

        let (cell, stem) = (cell_of(workspace, &restarts)?, workspace.stem(host).to_owned());
        let ty = workspace.named_type(&format!("List<{}>", workspace.type_name(workspace.ty(cell))))?;
        let (mut draft, table) = (Draft::default(), workspace.named_variable("table", ty));
        let fixed = fixed.iter().map(|&index| params[index]).collect_vec();
        let walked = [&params[..], &[table]].concat();
        let model = draft.declare(workspace, "model", &fixed, ty)?;
        let filling = draft.declare(workspace, &format!("{stem}_table"), &fixed, ty)?;
        let walk = draft.declare(workspace, &format!("{stem}_walk"), &walked, workspace.ty(own))?;
        let walking = |call: Term, table| workspace.call(walk, &[&workspace.args(call)[..], &[table]].concat());
        let [model, filling] = [model, filling].map(|f| workspace.call(f, &fixed));
        let later = |call| workspace.replace(call, &[(list, tail)]);
        let filled = restarts.iter().map(|&call| (call, walking(call, later(filling)))).collect_vec();
        let named = |name, part| (part, workspace.named_variable(name, workspace.ty(part)));
        let names = [named("x", workspace.field(1, 0, list)), named("rest", tail)];
        let held = workspace.phrase(workspace.replace(cell, &names))? + " for each suffix [x, ..rest]";
        for (call, cell) in [(model, cell), (filling, workspace.replace(cell, &filled))] {
            let longer = workspace.cons(cell, later(call));
            let body = workspace.ite(workspace.is_none(list), blank(workspace, ty)?, longer);
            draft.define(workspace.called(call), format!("{held}."), body);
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
        draft.commit(workspace, base, format!("tabulation: a table of {held} of {}", workspace.variable_name(list)))
    }
}

/// A call that mentions the flag, as a choice between calls that do not.
fn by_flag(workspace: &Workspace, call: Term, flag: Option<Term>) -> Result<Term> {
    let Some(flag) = flag.filter(|&flag| workspace.contains(call, flag)) else { return Ok(call) };
    let with =
        |holds| Unfolder::cautious(workspace).normalise(workspace.replace(call, &[(flag, workspace.bool(holds))]));
    Ok(workspace.ite(flag, with(true)?, with(false)?))
}
