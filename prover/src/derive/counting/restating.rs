//! Small changes that bring a recursion into the shape that powering or bisection needs.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Int, Type};

use super::courses::Courses;
use super::recursion::{Count, Recursion};
use super::scaled::Scaled;
use super::site::{Host, Site};
use crate::auto::Advice;
use crate::derive::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

const MOST_UNROLLED: usize = 14;

/// A recursion that calls itself through a loop over a few constants makes those calls one by one.
pub fn unroll(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let group = workspace.functions.group(host);
    let params = workspace.named_parameters(host);
    if group.len() == 1 || params.iter().any(|&param| workspace.ty(param) != Type::Int) {
        return Ok(None);
    }
    let is_partner = |part| workspace.callee(part).is_some_and(|f| f != host && group.contains(&f));
    let mut body = Unfolder::cautious(workspace).unfold(workspace.call(host, &params))?;
    let is_spelt_out = |&call: &Term| {
        let gated = workspace.callee(call).and_then(|f| workspace.gated_positions(f).ok()).unwrap_or_default();
        gated.into_iter().all(|position| workspace.is_value(workspace.args(call)[position]))
    };
    for _ in 0..MOST_UNROLLED {
        let partners = workspace.subterms_where(&[body], is_partner);
        if !partners.iter().all(is_spelt_out) {
            return Ok(None);
        }
        let Some(&call) = partners.first() else {
            let mut draft = Draft::default();
            draft.replace(workspace, host, &params, body);
            let step =
                format!("restating: the calls of {} one by one", workspace.phrase(workspace.call(host, &params))?);
            return draft.commit(workspace, base, step);
        };
        body = Unfolder::cautious(workspace).normalise(workspace.replace(body, &[(call, workspace.body_at(call)?)]))?;
    }
    Ok(None)
}

impl Host {
    /// The host with the first turn of a call taken in place, if that makes one further call, and that call.
    pub fn peeled(&self, workspace: &Workspace, call: Term) -> Result<Option<(Host, Term)>> {
        let turn = Unfolder::cautious(workspace).unfold(call)?;
        let rest = workspace
            .subterms_where(&[turn], |part| workspace.op(part) == workspace.op(call))
            .into_iter()
            .exactly_one();
        let body = Unfolder::cautious(workspace)
            .normalise(workspace.with_remainders_in_branches(workspace.replace(self.body, &[(call, turn)])))?;
        Ok(rest
            .ok()
            .filter(|_| body != self.body)
            .map(|rest| (Host { body, params: self.params.clone(), ..*self }, rest)))
    }

    /// Gives the function the host's present body, which differs from its own by unfolding alone.
    pub fn commit(&self, workspace: &mut Workspace, base: &Version, step: String) -> Result<Option<Version>> {
        let mut draft = Draft::default();
        draft.replace(workspace, self.function, &self.params, self.body);
        draft.commit(workspace, base, step)
    }

    /// Where a scan tests a running total, puts that total's formula in the counter in its place.
    pub fn without_totals(
        &self,
        workspace: &mut Workspace,
        base: &Version,
        site: &Site,
        recursion: &Recursion,
    ) -> Result<Option<Version>> {
        let (&[(counter, stride)], appeals) = (&recursion.counters[..], recursion.appeals(workspace)?) else {
            return Ok(None);
        };
        let is_total = |part| workspace.is_variable(part) && part != counter && recursion.varies(workspace, part);
        let tests_a_total =
            workspace.plain_tests(recursion.body).into_iter().any(|test| workspace.any_subterm(test, is_total));
        if !tests_a_total || appeals.len() != 1 || workspace.tidy(workspace.mul(stride, stride))? != workspace.int(1) {
            return Ok(None);
        }
        let turn = workspace.fresh(Type::Int);
        let Some(running) = recursion.context(workspace)?.assuming((workspace.le(workspace.int(0), turn), true))?
        else {
            return Ok(None);
        };
        let mut totals =
            Courses { workspace, recursion, inner: &[], turn }.of_variables(&running, &appeals[0])?.split_off(1);
        let taken = workspace.mul(stride, workspace.sub(counter, workspace.replace(counter, &recursion.start)));
        for (_, course) in &mut totals {
            *course = course.at(workspace, &[&recursion.start[..], &[(turn, taken)]].concat()).reduced(workspace)?;
        }
        let known = totals.iter().map(|(total, course)| workspace.vanishes(course.gap_to(workspace, *total), None));
        let invariant = workspace.all(&known.collect_vec());
        let params = workspace
            .variables(&[counter, invariant, recursion.premise, recursion.call])
            .into_iter()
            .filter(|&variable| !is_total(variable))
            .collect_vec();

        let (mut draft, ty) = (Draft::default(), workspace.ty(recursion.call));
        let name = format!("{}_loop", workspace.stem(recursion.function));
        let symbol = draft.declare(workspace, &name, &params, ty)?;
        let later = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.add(counter, stride));
        let body = workspace
            .replace_with(recursion.body, |part| (workspace.callee(part) == Some(recursion.function)).then_some(later));
        let Some(body) = Scaled::of(workspace, body, &totals).filter(|body| body.denominator == Int::ONE) else {
            return Ok(None);
        };
        draft.define(symbol, format!("{}, with no running total.", workspace.phrase(recursion.call)?), body.numerator);
        draft.stands_for(symbol, site.call);
        draft.advise(symbol, Advice { domain: Some(recursion.premise), measure: Vec::new() });
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let own = workspace.call(compiled, &params);
        let Some(equation) = recursion.equate(workspace, site, (own, invariant), &[own], Vec::new())? else {
            return Ok(None);
        };
        let step = format!("closed form: the running totals of {}", workspace.phrase(site.original)?);
        self.replace(workspace, base, site, vec![equation], step)
    }

    /// Splits a loop into one that returns its state, and what it does with that at the end.
    pub fn with_exit_apart(
        &self,
        workspace: &mut Workspace,
        base: &Version,
        site: &Site,
        (recursion, count): (&Recursion, &Count),
    ) -> Result<Option<Version>> {
        let Some(next) = recursion.next_in(workspace, count.step) else { return Ok(None) };
        let state = workspace
            .variables(&[count.base])
            .into_iter()
            .filter(|&variable| recursion.varies(workspace, variable))
            .collect_vec();
        let params =
            recursion.variables().into_iter().chain(workspace.variables(&[recursion.call])).unique().collect_vec();
        let ty =
            if state.len() == 1 { Type::Int } else { Type::Data(workspace.tuple_type(&vec![Type::Int; state.len()])?) };
        let mut draft = Draft::default();
        let name = format!("{}_loop", workspace.stem(recursion.function));
        let symbol = draft.declare(workspace, &name, &params, ty)?;
        let own = workspace.call(symbol, &params);
        let body = workspace.ite(
            count.at_most(workspace, 0),
            workspace.with_leaves(own, &state)?,
            workspace.replace(own, &next),
        );
        draft.define(symbol, format!("The state in which {} ends.", workspace.phrase(recursion.call)?), body);
        draft.advise(symbol, Advice { domain: None, measure: vec![count.remaining] });
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let own = workspace.call(compiled, &params);
        let exit = workspace.replace(count.base, &state.into_iter().zip(workspace.leaves(own)).collect_vec());
        let Some(equation) = recursion.equate(workspace, site, (exit, workspace.bool(true)), &[own], Vec::new())?
        else {
            return Ok(None);
        };
        let step = format!("restating: the last step of {} apart from its loop", workspace.phrase(site.original)?);
        self.replace(workspace, base, site, vec![equation], step)
    }
}
