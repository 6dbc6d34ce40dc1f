//! Factoring: what changes comes out of an inner loop over another list, by the distributive law or one like it.
//!
//! ```text
//! before  f([a, ..xs], ys) = sum([a * b for b in ys]) + f(xs, ys)
//! after   f([a, ..xs], ys) = a * sum(ys) + f(xs, ys)
//! ```
//!
//! The list must be a parameter that does not steer the outer loop. What is left depends on that list alone, so that
//! finite differencing computes it once, or keeps it up as the list grows.

use itertools::Itertools;
use specc_loops::{is_aggregate, source_of};
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Version, Workspace};
use specc_vm::FuncId;

use super::Lifting;
use crate::Transformation;

const NO_INNER_LOOP: Decline = Needs("a loop with an inner loop over another list");

pub struct Factoring;

impl Transformation for Factoring {
    const NAME: &str = "factoring";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        NO_INNER_LOOP.unless(workspace.functions.group(host).len() == 1)?;
        let (params, body) = workspace.view(host)?;
        let (varies, gated) = (workspace.definition(host)?.varies.clone(), workspace.gated_positions(host)?);
        let statics = params.iter().zip(varies).filter(|(_, varies)| !varies).map(|(param, _)| *param).collect_vec();
        let is_other = |list| params.iter().position(|&param| param == list).is_some_and(|at| !gated.contains(&at));
        let is_inner = |part| is_aggregate(workspace, part) && workspace.callee(part) != Some(host);
        let inner = workspace.subterms_where(&[body], is_inner);
        let (call, separated, lifting) = NO_INNER_LOOP.unless_any(inner, |call| {
            let source = source_of(workspace, call, &is_other)?.ok_or(NO_INNER_LOOP)?;
            let changes = |arg| workspace.variables(&[arg]).iter().any(|part| !statics.contains(part));
            let mut changing = workspace.args(call).to_vec();
            changing.retain(|&arg| workspace.is_flat(workspace.ty(arg)) && changes(arg));
            let reads_source = changing.iter().any(|&arg| workspace.contains(arg, source));
            NO_INNER_LOOP.unless(!changing.is_empty() && !reads_source)?;
            let names = changing.into_iter().map(|arg| (arg, workspace.fresh(workspace.ty(arg)))).collect_vec();
            let (mut lifting, general) = (Lifting::default(), workspace.replace(call, &names));
            let separated = lifting.separate(workspace, general, source, &statics)?;
            let back = names.into_iter().map(|(arg, name)| (name, arg)).collect_vec();
            Ok((call, workspace.replace(separated, &back), lifting))
        })?;
        let mut draft = Draft::default();
        lifting.claim_lemmas(workspace, &mut draft);
        draft.replace(workspace, host, &params, workspace.replace(body, &[(call, separated)]));
        draft.commit(workspace, base, format!("factoring: what changes comes out of {}", workspace.phrase(call)?))
    }
}
