//! Functions that compare each element of a list with the next.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::monoid::Monoid;
use super::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// Restates a pipeline that reads an element of its loop twice, as `zip(s, drop(s, 1))` does, as one recursion over
/// neighbouring pairs. Lifting can then take that element apart.
pub fn restate(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    let is_pipeline =
        |part| workspace.is_loop(part) && workspace.is_flat(workspace.ty(part)) && !workspace.recurses(host, part);
    for pipeline in workspace.subterms_where(&[body], is_pipeline) {
        let parts = workspace.subterms(&[pipeline]);
        let is_read_twice = |&list: &Term| {
            workspace.op(list) == Op::Field(1, 0)
                && workspace.is_list(workspace.ty(list))
                && parts.iter().flat_map(|&user| workspace.args(user).to_vec()).filter(|&arg| arg == list).count() > 1
        };
        let Some(list) = parts.iter().copied().find(is_read_twice) else { continue };
        let (xs, Type::Data(id)) = (workspace.named_variable("xs", workspace.ty(list)), workspace.ty(list)) else {
            continue;
        };
        let whole = workspace.replace(pipeline, &[(list, xs)]);
        let (rest, empty) = (workspace.field(1, 1, xs), workspace.apply(Op::Construct(id, 0), &[]));
        let before = |list, rest| workspace.apply(Op::Construct(id, 1), &[workspace.field(1, 0, list), rest]);
        let on = |list| Unfolder::new(workspace).normalise(workspace.replace(whole, &[(xs, list)]));
        let (none, single, pair) = (on(empty)?, on(before(xs, empty))?, on(before(xs, before(rest, empty)))?);
        let step = |monoid: Monoid, later| {
            let joined = monoid.combine(workspace, pair, later);
            workspace.ite(workspace.is_none(xs), none, workspace.ite(workspace.is_none(rest), single, joined))
        };
        let mut monoids = Vec::new();
        for monoid in Monoid::on(workspace, workspace.ty(whole)) {
            let law = workspace.eq(whole, step(monoid, workspace.replace(whole, &[(xs, rest)])));
            monoids.extend(workspace.survives_tests(law)?.then_some(monoid));
        }
        let Some(&monoid) = monoids.first().filter(|_| !workspace.any_subterm(pair, |part| workspace.is_loop(part)))
        else {
            continue;
        };
        let later = workspace.fresh(workspace.ty(whole));
        let (step, variables) =
            (step(monoid, later), workspace.variables(&[xs, whole]).into_iter().unique().collect_vec());
        let (mut draft, name, ty) =
            (Draft::default(), format!("{}_neighbours", workspace.stem(host)), workspace.ty(whole));
        let symbol = draft.declare(workspace, &name, &variables, ty)?;
        let own = workspace.call(symbol, &variables);
        let comment = format!("{}, a pair at a time.", workspace.phrase(whole)?);
        draft.define(symbol, comment, workspace.replace(step, &[(later, workspace.with_argument(own, 0, rest))]));
        draft.stands_for(symbol, whole);
        // A loop that is also handed the whole list may only look at its head.
        for call in workspace.subterms_where(&[whole], |part| workspace.is_loop(part)) {
            let f = workspace.callee(call).expect("it is a call");
            let (general, gated) = (workspace.call(f, &workspace.parameters(f)), workspace.gated_positions(f)?);
            for position in
                workspace.args(call).iter().positions(|&arg| arg == xs).filter(|position| !gated.contains(position))
            {
                let head = workspace.fresh(workspace.ty(workspace.field(1, 0, xs)));
                let on = |rest| {
                    workspace.with_argument(general, position, workspace.apply(Op::Construct(id, 1), &[head, rest]))
                };
                let law = workspace.eq(on(xs), on(empty));
                if workspace.survives_tests(law)? {
                    draft.claim(vec![law]);
                }
            }
        }
        draft.claim(vec![workspace.eq(own, whole)]);
        draft.replace(
            workspace,
            host,
            &params,
            workspace.replace(body, &[(pipeline, workspace.with_argument(own, 0, list))]),
        );
        return draft.commit(workspace, base, format!("restating: {} compares neighbours", workspace.phrase(whole)?));
    }
    Ok(None)
}
