//! Functions that compare each element of a list with the next.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::monoid::Monoid;
use super::recognition::element_of;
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
                && element_of(workspace, workspace.ty(list)).is_some()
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

impl Workspace<'_> {
    /// For the rest of this attempt, a function that peeks at the head of its tail only unfolds once that is known.
    /// Otherwise each look at a tail would unfold a call that looks at the next.
    pub fn hold_back_peeking(&self, entry: FuncId) -> Result<()> {
        for f in self.functions.reachable(&[entry]).into_iter().filter(|&f| self.functions.is_recursive(f)) {
            let (call, [position]) = (self.call(f, &self.parameters(f)), &self.gated_positions(f)?[..]) else {
                continue;
            };
            let list = self.args(call)[*position];
            if element_of(self, self.ty(list)).is_none() || !self.is_total(f)? {
                continue;
            }
            let (body, peek) = (self.definition(f)?.body, self.is_none(self.field(1, 1, list)));
            let Some([test, empty, filled]) = self.as_ite(body).filter(|[test, ..]| *test == self.is_none(list)) else {
                continue;
            };
            let is_gated = self.as_ite(filled).is_some_and(|[test, ..]| test == peek);
            if is_gated || !self.contains(Unfolder::thorough(self).normalise(filled)?, peek) {
                continue;
            }
            let Some(unfolding) = crate::auto::Context::new(self).opened(call)? else { continue };
            let either = self.symmetric(self.reduction(self.ite(peek, filled, filled))?)?;
            let held = self.in_argument(self.ite(test, empty, filled), 2, either)?;
            self.redefine_for_now(f, self.transitive(unfolding, held)?);
        }
        Ok(())
    }
}
