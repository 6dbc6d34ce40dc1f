//! Functions that compare each element of a list with the next.

use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{FuncId, Type};

use super::monoid::Monoid;
use super::unfolder::Unfolder;
use crate::auto::{Context, Induction};
use crate::logic::Fact;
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

impl Workspace<'_> {
    fn peeks_at(&self, term: Term, list: Term) -> bool {
        self.any_subterm(term, |part| matches!(self.op(part), Op::Is(_)) && self.args(part)[0] == list)
    }

    /// Proves a formula about a call that peeks at the head of its list's tail, with all calls on that tail as unknowns.
    pub fn prove_of_peeking(&self, call: Term, formula: Term) -> Result<Option<Fact>> {
        let (list, f) = (self.args(call)[0], self.callee(call).expect("it is a call"));
        if !self.is_list(self.ty(list)) {
            return Ok(None);
        }
        let (rest, definition) = (self.field(1, 1, self.parameters(f)[0]), self.definition(f)?);
        let is_stepwise =
            definition.recursive_calls == [self.with_argument(self.call(f, &self.parameters(f)), 0, rest)];
        if !is_stepwise || !self.peeks_at(definition.body, rest) {
            return Ok(None);
        }
        let (Type::Data(id), rest) = (self.ty(list), self.field(1, 1, list)) else { return Ok(None) };
        let fields =
            self.args(self.rebuilt(id, 1, list)).iter().map(|&field| (self.fresh(self.ty(field)), field)).collect_vec();
        let on = |part| self.replace(formula, &[(list, part)]);
        let step = self.implies(on(fields[1].0), on(self.apply(Op::Construct(id, 1), &[fields[0].0, fields[1].0])));
        let simplified = Context::new(self).simplify(step)?;
        let Some(proof) = self.prove_hiding(simplified.term, Vec::new(), &self.outermost_loops(simplified.term))?
        else {
            return Ok(None);
        };
        let step = self.instance(&self.proof_of(self.chain(simplified, proof.into())?)?, &fields)?;
        let (always, measure) = (self.bool(true), vec![self.apply(Op::Size, &[list])]);
        let induction = Induction { premise: always, conclusion: formula, measure, appeals: &[vec![(list, rest)]] };
        let proof = induction.prove(self, |context, granted| {
            context.either_way(self.is_none(list), formula, |context, is_empty| {
                let is_smaller = context.branch().proves(self.args(granted[0].left())[0], &[], Vec::new())?;
                let (false, Some(is_smaller)) = (is_empty, is_smaller) else {
                    return context.proves(formula, &[], Vec::new());
                };
                let assumed = self.select(self.select(granted[0].clone(), is_smaller)?, self.truth()?)?;
                let whole = self.axiom(Rule::Exhaustion { term: list })?;
                let filled = self.transitive(
                    whole.clone(),
                    self.branch(whole.right(), self.assume((self.is_none(list), false))?)?,
                )?;
                let opened = self.rewrite_everywhere(formula, &[filled])?;
                self.proof_of(self.chain(opened, self.select(step.clone(), assumed)?.into())?).map(Some)
            })
        })?;
        proof.map(|proof| self.select(proof, self.truth()?)).transpose()
    }

    /// For the rest of this attempt, a function that peeks at the head of its tail only unfolds once that is known.
    /// Otherwise each look at a tail would unfold a call that looks at the next.
    pub fn hold_back_peeking(&self, entry: FuncId) -> Result<()> {
        for f in self.functions.reachable(&[entry]).into_iter().filter(|&f| self.functions.is_recursive(f)) {
            let (call, [position]) = (self.call(f, &self.parameters(f)), &self.gated_positions(f)?[..]) else {
                continue;
            };
            let list = self.args(call)[*position];
            if !self.is_list(self.ty(list)) || !self.is_total(f)? {
                continue;
            }
            let (body, peek) = (self.definition(f)?.body, self.is_none(self.field(1, 1, list)));
            let Some([test, empty, filled]) = self.as_ite(body).filter(|[test, ..]| *test == self.is_none(list)) else {
                continue;
            };
            let is_gated = self.as_ite(filled).is_some_and(|[test, ..]| test == peek);
            if is_gated || !self.peeks_at(Unfolder::thorough(self).normalise(filled)?, self.field(1, 1, list)) {
                continue;
            }
            let Some(unfolding) = Context::new(self).opened(call)? else { continue };
            let either = self.symmetric(self.reduction(self.ite(peek, filled, filled))?)?;
            let held = self.in_argument(self.ite(test, empty, filled), 2, either)?;
            self.redefine_for_now(f, self.transitive(unfolding, held)?);
        }
        Ok(())
    }
}
