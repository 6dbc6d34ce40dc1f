//! Reads a counting recursion at one of its calls: what counts, what else changes, and how many turns are left.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, OrRefuse, Result};
use specc_program::Decline::{GaveUp, IsNot, Needs};
use specc_program::{Decline, Outcome, Workspace};
use specc_solver::{Context, Induction};
use specc_vm::{FuncId, Type};

use super::{Site, as_comparison, pruned};

#[derive(Clone)]
pub struct Recursion {
    pub site: Site,
    pub function: FuncId,
    /// The call with a variable for each thing that changes, and the site's own terms for the rest.
    pub call: Term,
    /// Each of those variables, with its value at the site.
    pub start: Binding,
    /// The variables that every turn moves by a fixed amount, with that amount.
    pub counters: Binding,
    /// What holds at every turn.
    pub premise: Term,
    pub body: Term,
}

/// The turns of a recursion that stops at a linear limit.
pub struct Count {
    /// Positive if and only if a turn is left.
    pub remaining: Term,
    /// What each turn takes off that.
    pub fall: Term,
    /// How many are left, if any.
    pub turns: Term,
    /// The body where a turn is left.
    pub step: Term,
    /// The body where none is.
    pub base: Term,
}

impl Count {
    /// The test that no more than this many turns are left.
    pub fn at_most(&self, workspace: &Workspace, turns: usize) -> Term {
        let limit = if turns == 0 { workspace.int(0) } else { workspace.mul(workspace.int(turns), self.fall) };
        workspace.le(self.remaining, limit)
    }
}

impl Recursion {
    pub fn at(workspace: &Workspace, site: &Site) -> Result<Option<Recursion>> {
        let function = workspace.called(site.call);
        let calls = &workspace.definition(function)?.recursive_calls;
        let is_nested = |&call: &Term| workspace.args(call).iter().any(|&arg| workspace.recurses(function, arg));
        if workspace.halting(function)?.is_none() || calls.iter().any(is_nested) {
            return Ok(None);
        }
        let (mut start, mut args) = (Binding::new(), Vec::new());
        for (position, &param) in workspace.named_parameters(function).iter().enumerate() {
            let (name, own) = (workspace.variable_name(param), workspace.parameters(function)[position]);
            let passed = |call| workspace.leaves(workspace.args(call)[position]);
            let mut images = Binding::new();
            for (index, (part, value)) in workspace.leaves(own).into_iter().zip(passed(site.call)).enumerate() {
                let is_fixed = calls.iter().all(|&call| passed(call)[index] == part);
                images.push((part, if is_fixed { value } else { workspace.named_variable(&name, workspace.ty(part)) }));
                start.extend((!is_fixed).then(|| (images[index].1, value)));
            }
            args.push(workspace.replace(workspace.unpacked(own)?.term, &images));
        }
        let (call, premise, counters) = (workspace.call(function, &args), site.premise(workspace), Vec::new());
        let mut recursion = Recursion { site: site.clone(), function, call, start, counters, premise, body: call };
        let (mut facts, mut context) = (site.facts.clone(), site.context(workspace)?);
        for (variable, first) in recursion.start.clone() {
            let Some(stride) = recursion.stride(workspace, &mut context, variable)? else { continue };
            recursion.counters.push((variable, stride));
            if context.shows(workspace.le(workspace.int(0), stride))? {
                facts.push(workspace.le(first, variable));
            } else if context.shows(workspace.le(stride, workspace.int(0)))? {
                facts.push(workspace.le(variable, first));
            }
        }
        facts.extend(workspace.conjuncts(workspace.domain_at(call)?));
        recursion.premise = workspace.all(&facts);
        let mut context = recursion.context(workspace)?;
        let body = context.opened(call)?.map(|unfolding| pruned(workspace, &mut context, unfolding.right()));
        Ok(body.transpose()?.map(|body| Recursion { body, ..recursion }))
    }

    pub fn context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        Context::folded(workspace).assuming((self.premise, true))?.or_refuse("the loop never runs")
    }

    /// Equates the site's call with a value over the variables, assuming the site's facts. The induction keeps up
    /// the invariant, and unfolds the call and those in `opened`.
    pub fn equate(
        &self,
        workspace: &Workspace,
        (value, invariant): (Term, Term),
        opened: &[Term],
        facts: Vec<Fact>,
    ) -> Outcome<Fact> {
        let (premise, conclusion) = (workspace.and(self.premise, invariant), workspace.eq(self.call, value));
        let remaining = self.count(workspace)?.map(|count| vec![count.remaining]);
        let measure = remaining.map_or_else(|| workspace.measure_at(self.call), Ok)?;
        let induction = Induction::on(workspace, workspace.implies(premise, conclusion), measure);
        let lemma = induction.prove(&self.appeals(workspace)?, |context, granted| {
            context.proves(conclusion, &[&[self.call], opened].concat(), [granted, facts].concat())
        })?;
        let lemma = workspace.instance(&proved(lemma)?, &self.start)?;
        let starts = self.site.context(workspace)?.established(workspace.args(lemma.left())[0], true)?;
        Ok(workspace.reflect(workspace.select(lemma, proved(starts)?)?)?)
    }

    /// Blames a term for not being what a method wants. A loop over lists is just not of the method's kind.
    pub fn blame(&self, workspace: &Workspace, term: Term, wanted: &'static str) -> Decline {
        let is_numeric = workspace.args(self.call).iter().all(|&arg| workspace.is_flat(workspace.ty(arg)));
        if is_numeric { IsNot(self.site.as_written(workspace, term), wanted) } else { Needs("a loop over numbers") }
    }

    pub fn variables(&self) -> Vec<Term> {
        self.start.iter().map(|(variable, _)| *variable).collect()
    }

    pub fn is_counter(&self, variable: Term) -> bool {
        self.counters.iter().any(|(counter, _)| *counter == variable)
    }

    /// Whether a term changes from turn to turn.
    pub fn varies(&self, workspace: &Workspace, term: Term) -> bool {
        workspace.any_subterm(term, |part| self.start.iter().any(|(variable, _)| *variable == part))
    }

    /// The variables in a term that change.
    pub fn varying_in(&self, workspace: &Workspace, term: Term) -> Vec<Term> {
        workspace.subterms_where(&[term], |part| self.start.iter().any(|(variable, _)| *variable == part))
    }

    /// Whether nothing changes in a term but counters.
    pub fn follows_counters(&self, workspace: &Workspace, term: Term) -> bool {
        self.varying_in(workspace, term).into_iter().all(|variable| self.is_counter(variable))
    }

    /// A term with something else in place of each recursive call.
    pub fn with_calls(&self, workspace: &Workspace, term: Term, image: impl Fn(Term) -> Term) -> Term {
        workspace.replace_with(term, |part| (workspace.callee(part) == Some(self.function)).then(|| image(part)))
    }

    /// The value of each variable at another call of the function.
    pub fn binding_at(&self, workspace: &Workspace, call: Term) -> Binding {
        let leaves = |call| workspace.args(call).iter().flat_map(|&arg| workspace.leaves(arg)).collect_vec();
        let variables = self.variables();
        leaves(self.call).into_iter().zip(leaves(call)).filter(|(own, _)| variables.contains(own)).collect()
    }

    /// The bindings at the recursive calls that the function's definition makes.
    pub fn appeals(&self, workspace: &Workspace) -> Result<Vec<Binding>> {
        let at =
            |&call: &Term| self.binding_at(workspace, workspace.at(call, self.function, &workspace.args(self.call)));
        Ok(workspace.definition(self.function)?.recursive_calls.iter().map(at).collect())
    }

    fn stride(&self, workspace: &Workspace, context: &mut Context, variable: Term) -> Result<Option<Term>> {
        let is_wanted = |&(own, _): &(Term, Term)| own == variable && workspace.ty(own) == Type::Int;
        let updates = self.appeals(workspace)?.into_iter().flatten().filter(is_wanted);
        let strides: Vec<_> = updates.map(|(_, next)| context.simplify(workspace.sub(next, variable))).try_collect()?;
        Ok(strides.iter().map(|it| it.term).all_equal_value().ok().filter(|&stride| !self.varies(workspace, stride)))
    }

    /// A term with the counters moved on by a number of turns.
    pub fn after(&self, workspace: &Workspace, term: Term, turns: Term) -> Term {
        let moved = |&(counter, stride): &(Term, Term)| (counter, workspace.add(counter, workspace.mul(stride, turns)));
        workspace.replace(term, &self.counters.iter().map(moved).collect_vec())
    }

    /// The nearest linear limit that stops the recursion. It may also stop sooner, for other reasons.
    pub fn count(&self, workspace: &Workspace) -> Result<Option<Count>> {
        let (mut context, one) = (self.context(workspace)?, workspace.int(1));
        let tests = workspace.plain_tests(self.body).into_iter().filter(|&test| self.follows_counters(workspace, test));
        let comparisons = tests.filter_map(|test| as_comparison(workspace, test));
        let mut best: Option<Count> = None;
        for gap in comparisons.flat_map(|[a, b]| [workspace.sub(a, b), workspace.sub(b, a)]) {
            let fall = workspace.tidy(workspace.sub(gap, self.after(workspace, gap, one)))?;
            if self.varies(workspace, fall) || !context.shows(workspace.le(one, fall))? {
                continue;
            }
            for remaining in [gap, workspace.add(gap, one)] {
                let Some(count) = self.count_by(workspace, &context, workspace.tidy(remaining)?, fall)? else {
                    continue;
                };
                let is_nearer = |best: &Count| workspace.lt(count.remaining, best.remaining);
                if best.as_ref().map_or(Ok(true), |best| context.shows(is_nearer(best)))? {
                    best = Some(count);
                }
            }
        }
        Ok(best)
    }

    fn count_by(&self, workspace: &Workspace, context: &Context, remaining: Term, fall: Term) -> Result<Option<Count>> {
        let (is_over, one) = (workspace.le(remaining, workspace.int(0)), workspace.int(1));
        let side = |holds| context.assuming((is_over, holds));
        let Some((mut over, mut running)) = side(true)?.zip(side(false)?) else { return Ok(None) };
        let base = pruned(workspace, &mut over, self.body)?;
        if workspace.recurses(self.function, base) {
            return Ok(None);
        }
        let raised = workspace.sub(workspace.add(remaining, fall), one);
        let turns = if fall == one { remaining } else { workspace.quotient(workspace.tidy(raised)?, fall) };
        Ok(Some(Count { remaining, fall, turns, step: pruned(workspace, &mut running, self.body)?, base }))
    }

    /// The variables at the one recursive call that every path through a term makes.
    pub fn next_in(&self, workspace: &Workspace, term: Term) -> Option<Binding> {
        if workspace.callee(term) == Some(self.function) {
            return Some(self.binding_at(workspace, term));
        }
        let recurses = |&part: &Term| workspace.recurses(self.function, part);
        if let Some([test, then, otherwise]) = workspace.as_ite(term).filter(|[test, ..]| !recurses(test)) {
            let pairs = self.next_in(workspace, then)?.into_iter().zip(self.next_in(workspace, otherwise)?);
            let merged = |a, b| if a == b { a } else { workspace.ite(test, a, b) };
            return Some(pairs.map(|((variable, a), (_, b))| (variable, merged(a, b))).collect());
        }
        let holders = workspace.args(term).iter().copied().filter(recurses).collect_vec();
        let calls = workspace.subterms_where(&holders, |part| workspace.callee(part) == Some(self.function));
        match calls[..] {
            [call] => Some(self.binding_at(workspace, call)),
            _ => holders.into_iter().map(|holder| self.next_in(workspace, holder)).all_equal_value().ok().flatten(),
        }
    }

    /// Variables for the parts of what the recursive call returns, and the parts of a term in terms of them.
    pub fn results_in(&self, workspace: &Workspace, term: Term) -> Result<(Vec<Term>, Vec<Term>)> {
        let parts = workspace.leaves(self.call);
        let results = parts.iter().map(|&part| workspace.named_variable("rest", workspace.ty(part))).collect_vec();
        let returned = workspace.with_leaves(self.call, &results)?;
        let term = self.with_calls(workspace, term, |_| returned);
        Ok((results, workspace.leaves(Context::folded(workspace).simplify(term)?.term)))
    }
}

/// What a proof has given, for a claim that was not tested first, and whose failure is therefore no near miss.
pub fn proved<T>(proof: Option<T>) -> Outcome<T> {
    proof.ok_or_else(|| GaveUp("its program was not proved to return the same".to_owned()))
}
