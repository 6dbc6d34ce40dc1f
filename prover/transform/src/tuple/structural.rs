//! Tupling: a recursion returns, beside its result, whatever would otherwise be computed again from the same part.
//!
//! ```text
//! before  steep([x, ..rest]) = x > sum(rest) && steep(rest)
//! after   both([x, ..rest]) = { let (is_steep, total) = both(rest); (x > total && is_steep, x + total) }
//! ```
//!
//! The function must take a list or a tree apart, and the arguments of its calls on one part may differ by constants
//! alone. Its partners in a mutual recursion are tupled with it.

use itertools::Itertools;
use specc_kernel::Term;
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Version, Workspace, optional};
use specc_vm::FuncId;

use super::closure::{Closure, Summary};
use crate::Transformation;

pub struct Tupling;

impl Transformation for Tupling {
    const NAME: &str = "tupling";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        // A partner with the same parameters is just another component.
        let group = [&[host], &*workspace.functions.group(host)].concat();
        let members = group.into_iter().unique_by(|&f| workspace.program()[f].params().to_vec());
        let summaries = members.map(|f| summary_of(workspace, f)).try_collect()?;
        let closure = optional(Closure::of(workspace, summaries))?;
        let closure = closure.ok_or(Needs("a recursion that takes only a few values from each part of its input"))?;
        closure.obstacle().unless(closure.pays(workspace))?;
        let mut draft = Draft::default();
        let tuples = closure.draft(workspace, &mut draft)?;
        tuples.iter().for_each(|tuple| tuple.replace_first(workspace, &mut draft));
        let richest = tuples.iter().max_by_key(|tuple| tuple.components.len()).expect("a group has a member");
        let kind = if closure.lifting.is_used() { "lifting" } else { "tupling" };
        draft.commit(workspace, base, format!("{kind}: {} together", richest.listed(workspace)?))
    }
}

/// A function alone, as a summary of the list or tree whose parts it recurses on.
fn summary_of(workspace: &Workspace, f: FuncId) -> Outcome<Summary> {
    let (params, own, gated) = (workspace.named_parameters(f), workspace.parameters(f), workspace.gated_positions(f)?);
    let definition = workspace.definition(f)?;
    let args = definition.recursive_calls.iter().flat_map(|&call| workspace.args(call).to_vec()).collect_vec();
    let is_taken_apart = |&index: &usize| {
        let is_part = |&arg: &Term| arg != own[index] && workspace.selected_from(arg) == Some(own[index]);
        workspace.functions.is_inductive(workspace.ty(own[index])) && (args.iter().any(is_part) || gated == [index])
    };
    let principal = (0..own.len()).find(is_taken_apart).ok_or(Needs("a recursion on the parts of a list or a tree"))?;
    Ok(Summary { namesake: f, components: vec![workspace.call(f, &params)], params, principal })
}
