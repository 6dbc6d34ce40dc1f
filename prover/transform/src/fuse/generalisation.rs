//! Generalisation: the constant that a recursion adds to all its results becomes a parameter, for fusion to accumulate.
//!
//! ```text
//! before  ranks([_, ..rest]) = [0, ..[r + 1 for r in ranks(rest)]]
//! after   ranks([_, ..rest]) = [0, ..shifted(ranks(rest), 1)]    shifted(rs, offset) = [r + offset for r in rs]
//! ```
//!
//! The inner loop must take nothing but the recursion's result, and have just one `+`, `-` or `*` with a constant.

use itertools::Itertools;
use specc_kernel::Term;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Version, Workspace};
use specc_vm::{FuncId, Type};

use crate::Transformation;

const NO_SHIFT: Decline = Needs("a recursion that adds a constant to each element of its own result");

pub struct ConstantGeneralisation;

impl Transformation for ConstantGeneralisation {
    const NAME: &str = "generalisation";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let builds = |call| workspace.is_loop(call) && !workspace.is_flat(workspace.ty(call));
        let calls = workspace.subterms_where(&[workspace.view(host)?.1], builds);
        let (call, (params, body), (operation, index)) = NO_SHIFT.unless_any(calls, |call| {
            let f = workspace.called(call);
            let is_own_result = |arg| workspace.ty(arg) == workspace.ty(call) && workspace.recurses(host, arg);
            NO_SHIFT.unless(matches!(*workspace.args(call), [arg] if is_own_result(arg)))?;
            NO_SHIFT.unless(!workspace.functions.group(host).contains(&f))?;
            let view = workspace.view(f)?;
            let is_constant = |&arg: &Term| workspace.is_value(arg);
            let constant_in = |term| Some((term, workspace.args(term).iter().position(is_constant)?));
            let operations = workspace.subterms_where(&[view.1], |term| workspace.is_compound_sum(term));
            Ok((call, view, operations.into_iter().filter_map(constant_in).exactly_one().or(Err(NO_SHIFT))?))
        })?;
        let (f, offset) = (workspace.called(call), workspace.named_variable("offset", Type::Int));
        let (mut draft, name) = (Draft::default(), format!("{}_shifted", workspace.stem(f)));
        let symbol = draft.declare(workspace, &name, &[params[0], offset], workspace.ty(call))?;
        let shifted = |call, by| workspace.call(symbol, &[workspace.args(call)[0], by]);
        let redirect = |part| Ok(if workspace.callee(part) == Some(f) { shifted(part, offset) } else { part });
        let general = workspace.replace(body, &[(operation, workspace.with_argument(operation, index, offset))]);
        draft.define(symbol, String::new(), workspace.transform(general, redirect)?);
        let own = workspace.call(f, &params);
        let special = shifted(own, workspace.args(operation)[index]);
        draft.claim(vec![workspace.eq(own, special)]);
        draft.replace(workspace, f, &params, special);
        let step = format!("generalisation: the constant in {} becomes a parameter", workspace.phrase(own)?);
        draft.commit(workspace, base, step)
    }
}
