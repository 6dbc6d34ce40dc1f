//! Reads a counting recursion at one of its calls: what counts, what else changes, and how many turns are left.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::site::Site;
use crate::auto::{Context, Induction};
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::Workspace;

#[derive(Clone)]
pub struct Recursion {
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
        workspace.le(
            self.remaining,
            if turns == 0 { workspace.int(0) } else { workspace.mul(workspace.int(turns), self.fall) },
        )
    }
}

impl Recursion {
    pub fn at(workspace: &Workspace, site: &Site) -> Result<Option<Recursion>> {
        let function = workspace.callee(site.call).expect("it is a call");
        let (definition, given) = (workspace.definition(function)?, workspace.args(site.call));
        let is_nested = |&call: &Term| workspace.args(call).iter().any(|&arg| workspace.recurses(function, arg));
        if workspace.halting(function)?.is_none() || definition.recursive_calls.iter().any(is_nested) {
            return Ok(None);
        }
        let mut start = Binding::new();
        let mut args = Vec::new();
        for (position, &param) in workspace.named_parameters(function).iter().enumerate() {
            let (name, own) = (workspace.variable_name(param), workspace.parameters(function)[position]);
            let mut images = Binding::new();
            for (index, (part, value)) in
                workspace.leaves(own).into_iter().zip(workspace.leaves(given[position])).enumerate()
            {
                let next = |&call: &Term| workspace.leaves(workspace.args(call)[position])[index];
                let is_fixed = definition.recursive_calls.iter().map(next).all(|next| next == part);
                images.push((part, if is_fixed { value } else { workspace.named_variable(&name, workspace.ty(part)) }));
                start.extend((!is_fixed).then(|| (images[index].1, value)));
            }
            args.push(workspace.replace(workspace.unpacked(own)?.term, &images));
        }
        let call = workspace.call(function, &args);
        let mut recursion =
            Recursion { function, call, start, counters: Vec::new(), premise: site.premise(workspace), body: call };
        let mut facts = site.facts.clone();
        let mut context = site.context(workspace)?;
        for (variable, first) in recursion.start.clone() {
            let Some(stride) = recursion.stride(workspace, &mut context, variable)? else { continue };
            recursion.counters.push((variable, stride));
            if context.shows(workspace.le(workspace.int(0), stride))? {
                facts.push(workspace.le(first, variable));
            } else if context.shows(workspace.le(stride, workspace.int(0)))? {
                facts.push(workspace.le(variable, first));
            }
        }
        facts.extend(workspace.conjuncts(workspace.at(workspace.domain_of(function)?, function, &args)));
        recursion.premise = workspace.all(&facts);
        let mut context = recursion.context(workspace)?;
        let Some(unfolding) = context.opened(call)? else { return Ok(None) };
        recursion.body = pruned(workspace, &mut context, unfolding.right())?;
        Ok(Some(recursion))
    }

    pub fn context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        Context::folded(workspace).assuming((self.premise, true))?.map_or_else(|| refuse("no turn is ever taken"), Ok)
    }

    /// Equates the site's call with a value over the variables, assuming the site's facts. The induction keeps up
    /// the invariant, and unfolds the call and those in `opened`.
    pub fn equate(
        &self,
        workspace: &Workspace,
        site: &Site,
        (value, invariant): (Term, Term),
        opened: &[Term],
        facts: Vec<Fact>,
    ) -> Result<Option<Fact>> {
        let (premise, conclusion) = (workspace.and(self.premise, invariant), workspace.eq(self.call, value));
        let measure = self
            .count(workspace)?
            .map_or_else(|| workspace.measure_at(self.call), |count| Ok(vec![count.remaining]))?;
        let induction = Induction { premise, conclusion, measure, appeals: &self.appeals(workspace)? };
        let lemma = induction.prove(workspace, |context, granted| {
            context.proves(conclusion, &[&[self.call], opened].concat(), [granted, facts].concat())
        })?;
        let Some(lemma) = lemma.map(|lemma| workspace.instance(&lemma, &self.start)).transpose()? else {
            return Ok(None);
        };
        let starts = site.context(workspace)?.established(workspace.args(lemma.left())[0], true)?;
        starts.map(|starts| workspace.reflect(workspace.select(lemma, starts)?)).transpose()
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
        let mut strides = Vec::new();
        for (_, next) in self.appeals(workspace)?.into_iter().flatten().filter(|(own, _)| *own == variable) {
            if workspace.ty(variable) != Type::Int {
                return Ok(None);
            }
            strides.push(context.simplify(workspace.sub(next, variable))?.term);
        }
        Ok(strides.into_iter().all_equal_value().ok().filter(|&stride| !self.varies(workspace, stride)))
    }

    /// The counters after a number of turns.
    pub fn counters_after(&self, workspace: &Workspace, turns: Term) -> Binding {
        self.counters
            .iter()
            .map(|&(counter, stride)| (counter, workspace.add(counter, workspace.mul(stride, turns))))
            .collect()
    }

    /// The nearest linear limit that stops the recursion. It may also stop sooner, for other reasons.
    pub fn count(&self, workspace: &Workspace) -> Result<Option<Count>> {
        let mut context = self.context(workspace)?;
        let mut best: Option<Count> = None;
        for test in workspace.plain_tests(self.body) {
            let (Op::Le | Op::Eq, &[a, b]) = (workspace.op(test), &*workspace.args(test)) else { continue };
            let is_steady = |variable| self.is_counter(variable) || !self.varies(workspace, variable);
            if workspace.ty(a) != Type::Int || !workspace.variables(&[test]).into_iter().all(is_steady) {
                continue;
            }
            for gap in [workspace.sub(a, b), workspace.sub(b, a)] {
                let later = workspace.replace(gap, &self.counters_after(workspace, workspace.int(1)));
                let fall = workspace.tidy(workspace.sub(gap, later))?;
                if self.varies(workspace, fall) || !context.shows(workspace.le(workspace.int(1), fall))? {
                    continue;
                }
                for remaining in [gap, workspace.add(gap, workspace.int(1))] {
                    let Some(count) = self.count_by(workspace, &context, workspace.tidy(remaining)?, fall)? else {
                        continue;
                    };
                    let is_nearer = |best: &Count| workspace.lt(count.remaining, best.remaining);
                    if best.as_ref().map_or(Ok(true), |best| context.shows(is_nearer(best)))? {
                        best = Some(count);
                    }
                }
            }
        }
        Ok(best)
    }

    fn count_by(&self, workspace: &Workspace, context: &Context, remaining: Term, fall: Term) -> Result<Option<Count>> {
        let is_over = workspace.le(remaining, workspace.int(0));
        let (Some(mut over), Some(mut running)) =
            (context.assuming((is_over, true))?, context.assuming((is_over, false))?)
        else {
            return Ok(None);
        };
        let base = pruned(workspace, &mut over, self.body)?;
        if workspace.recurses(self.function, base) {
            return Ok(None);
        }
        let turns = if fall == workspace.int(1) {
            remaining
        } else {
            workspace.quotient(workspace.tidy(workspace.sub(workspace.add(remaining, fall), workspace.int(1)))?, fall)
        };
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
            return Some(
                pairs
                    .map(|((variable, a), (_, b))| (variable, if a == b { a } else { workspace.ite(test, a, b) }))
                    .collect(),
            );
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
        let results = parts.iter().map(|&part| workspace.fresh(workspace.ty(part))).collect_vec();
        let returned = workspace.with_leaves(self.call, &results)?;
        let term =
            workspace.replace_with(term, |part| (workspace.callee(part) == Some(self.function)).then_some(returned));
        Ok((results, workspace.leaves(Context::folded(workspace).simplify(term)?.term)))
    }
}

/// A term in normal form, with each branch simplified by the tests that lead to it.
pub fn pruned(workspace: &Workspace, context: &mut Context, term: Term) -> Result<Term> {
    /// A test can unfold a call in its branch, which holds the next test, and so on for ever.
    const MAX_NESTING: usize = 48;
    pruned_within(workspace, context, term, MAX_NESTING)
}

fn pruned_within(workspace: &Workspace, context: &mut Context, term: Term, nesting: usize) -> Result<Term> {
    let Some(nesting) = nesting.checked_sub(1) else { return refuse("the cases do not end") };
    let term = context.simplify(term)?.term;
    let mut choices = Vec::new();
    workspace.replace_with(term, |part| workspace.as_ite(part).map(|_| choices.push(part)).map(|()| part));
    let mut images = Binding::new();
    for choice in choices {
        let [test, then, otherwise] = workspace.operands(choice);
        let branch = |holds, term| {
            let inner = context.assuming((test, holds))?;
            inner.map(|mut inner| pruned_within(workspace, &mut inner, term, nesting)).transpose()
        };
        let is_extreme = workspace
            .as_binary(Op::Le, test)
            .is_some_and(|sides| sides == [then, otherwise] || sides == [otherwise, then]);
        if !is_extreme {
            let image = match (branch(true, then)?, branch(false, otherwise)?) {
                (Some(then), Some(otherwise)) => workspace.computed(workspace.ite(test, then, otherwise)),
                (then, otherwise) => then.or(otherwise).unwrap_or(choice),
            };
            images.push((choice, image));
        }
    }
    Ok(workspace.replace(term, &images))
}
