//! Arity raising: a recursion that moves a record takes its parts instead, so that each can be the axis of a table.
//!
//! ```text
//! before  f(at) = let (r, c) = at; if r <= 0 || c <= 0 { 1 } else { f((r - 1, c)) + f((r, c - 1)) }
//! after   f(at) = let (r, c) = at; g(r, c)
//!         g(r, c) = if r <= 0 || c <= 0 { 1 } else { g(r - 1, c) + g(r, c - 1) }
//! ```
//!
//! The function must call itself alone, and more than once on what may be the same subproblems.

use itertools::Itertools;
use specc_kernel::Term;
use specc_loops::overlaps;
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::Advice;
use specc_vm::FuncId;

use crate::Transformation;

pub struct ArityRaising;

impl Transformation for ArityRaising {
    const NAME: &str = "arity raising";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (types, definition) = (workspace.program()[host].params(), workspace.definition(host)?);
        let moves_record = types.iter().zip(&definition.varies).any(|(&ty, &varies)| varies && workspace.is_record(ty));
        Needs("a recursion that branches and moves a record").unless(moves_record && overlaps(workspace, host)?)?;
        let (params, mut parts, mut built) = (workspace.named_parameters(host), Vec::new(), Vec::new());
        for &param in &params {
            let (stem, leaves) = (workspace.variable_name(param), workspace.leaves(param));
            let named = |(index, &leaf)| workspace.named_variable(&format!("{stem}_{index}"), workspace.ty(leaf));
            let own = if leaves == [param] { leaves } else { leaves.iter().enumerate().map(named).collect() };
            built.push(workspace.with_leaves(param, &own)?);
            parts.extend(own);
        }
        let (mut draft, own) = (Draft::default(), workspace.call(host, &built));
        let symbol = draft.declare(workspace, &format!("{}_at", workspace.stem(host)), &parts, workspace.ty(own))?;
        let leaves = |args: &[Term]| args.iter().flat_map(|&arg| workspace.leaves(arg)).collect_vec();
        let spread = |args: &[Term]| workspace.call(symbol, &leaves(args));
        let body = workspace.transform(Unfolder::cautious(workspace).unfold(own)?, |part| {
            Ok(if workspace.callee(part) == Some(host) { spread(&workspace.args(part)) } else { part })
        })?;
        let domain = workspace.simplified(workspace.domain_at(own)?)?;
        draft.define(symbol, format!("{}.", workspace.phrase(own)?), body);
        draft.advise(symbol, Advice { domain: Some(domain), measure: workspace.measure_at(own)? });
        draft.claim(vec![workspace.provided(domain, workspace.eq(spread(&built), own))]);
        draft.replace(workspace, host, &params, spread(&params));
        let call = workspace.phrase(workspace.call(host, &params))?;
        draft.commit(workspace, base, format!("arity raising: {call} takes its arguments apart"))
    }
}
