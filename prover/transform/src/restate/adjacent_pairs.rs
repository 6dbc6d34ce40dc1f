//! Adjacent pairs: a pipeline that compares each element of a list with the next becomes one recursion.
//!
//! ```text
//! before  all([a < b for (a, b) in zip(s, drop(s, 1))])
//! after   rising(s)    rising([a, b, ..rest]) = a < b && rising([b, ..rest])
//! ```
//!
//! The list must be an element of an outer loop, which the pipeline reads twice. Lifting can then take it apart.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_loops::is_aggregate;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Monoid, Outcome, Unfolder, Version, Workspace};
use specc_vm::FuncId;

use crate::Transformation;

const NO_NEIGHBOURS: Decline = Needs("an inner loop that compares each element of a list with the next");

pub struct AdjacentPairs;

impl Transformation for AdjacentPairs {
    const NAME: &str = "adjacent pairs";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (params, body) = workspace.view(host)?;
        let is_pipeline = |part| is_aggregate(workspace, part) && !workspace.recurses(host, part);
        let pipelines = workspace.subterms_where(&[body], is_pipeline);
        let (mut draft, name) = (Draft::default(), format!("{}_neighbours", workspace.stem(host)));
        let (restated, whole) = NO_NEIGHBOURS.unless_any(pipelines, |pipeline| {
            let (call, whole) = pairwise(workspace, &mut draft, &name, pipeline)?;
            Ok((workspace.replace(body, &[(pipeline, call)]), whole))
        })?;
        draft.replace(workspace, host, &params, restated);
        draft.commit(workspace, base, format!("restating: {} compares neighbours", workspace.phrase(whole)?))
    }
}

/// The call of a new recursion that equals the pipeline, and the pipeline over a variable for its list.
fn pairwise(workspace: &mut Workspace, draft: &mut Draft, name: &str, pipeline: Term) -> Outcome<(Term, Term)> {
    let (parts, ty) = (workspace.subterms(&[pipeline]), workspace.ty(pipeline));
    let uses = |list| parts.iter().flat_map(|&user| workspace.args(user).to_vec()).filter(|&arg| arg == list).count();
    let is_inner_list = |part| workspace.op(part) == Op::Field(1, 0) && workspace.is_list(workspace.ty(part));
    let list = *parts.iter().find(|&&part| is_inner_list(part) && uses(part) > 1).ok_or(NO_NEIGHBOURS)?;
    let xs = workspace.named_variable("xs", workspace.ty(list));
    let whole = workspace.replace(pipeline, &[(list, xs)]);
    let (rest, empty) = (workspace.field(1, 1, xs), workspace.empty_list(workspace.ty(xs)));
    let before = |list, rest| workspace.cons(workspace.field(1, 0, list), rest);
    let on = |list| Unfolder::new(workspace).normalise(workspace.replace(whole, &[(xs, list)]));
    let (none, single, pair) = (on(empty)?, on(before(xs, empty))?, on(before(xs, before(rest, empty)))?);
    let step = |monoid: Monoid, later| {
        let joined = monoid.combine(workspace, pair, later);
        workspace.ite(workspace.is_none(xs), none, workspace.ite(workspace.is_none(rest), single, joined))
    };
    let mut monoids = Vec::new();
    for monoid in Monoid::on(workspace, ty) {
        let law = workspace.eq(whole, step(monoid, workspace.replace(whole, &[(xs, rest)])));
        monoids.extend(workspace.survives_tests(law)?.then_some(monoid));
    }
    NO_NEIGHBOURS.unless(!monoids.is_empty() && !workspace.any_subterm(pair, |part| workspace.is_loop(part)))?;
    let later = workspace.fresh(ty);
    let (step, variables) = (step(monoids[0], later), workspace.variables(&[xs, whole]));
    let symbol = draft.declare(workspace, name, &variables, ty)?;
    let own = workspace.call(symbol, &variables);
    let comment = format!("{}, a pair at a time.", workspace.phrase(whole)?);
    draft.define(symbol, comment, workspace.replace(step, &[(later, workspace.with_argument(own, 0, rest))]));
    draft.stands_for(symbol, whole);
    claim_heads_suffice(workspace, draft, whole, xs)?;
    draft.claim(vec![workspace.eq(own, whole)]);
    Ok((workspace.with_argument(own, 0, list), whole))
}

/// A loop that is also handed the whole list may only look at its head.
fn claim_heads_suffice(workspace: &Workspace, draft: &mut Draft, whole: Term, xs: Term) -> Result<()> {
    for call in workspace.subterms_where(&[whole], |part| workspace.is_loop(part)) {
        let (f, args) = (workspace.called(call), workspace.args(call));
        let (general, gated) = (workspace.general_call(f), workspace.gated_positions(f)?);
        for position in args.iter().positions(|&arg| arg == xs).filter(|position| !gated.contains(position)) {
            let head = workspace.fresh(workspace.ty(workspace.field(1, 0, xs)));
            let on = |rest| workspace.with_argument(general, position, workspace.cons(head, rest));
            let law = workspace.eq(on(xs), on(workspace.empty_list(workspace.ty(xs))));
            if workspace.survives_tests(law)? {
                draft.claim(vec![law]);
            }
        }
    }
    Ok(())
}
