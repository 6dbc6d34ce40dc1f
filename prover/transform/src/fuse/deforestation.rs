//! Fusion, or deforestation: where one recursion builds what another takes apart, a single one does the work of both.
//!
//! ```text
//! before  f(xs) = sum([x * x for x in xs])
//! after   f([x, ..rest]) = x * x + f(rest)
//! ```
//!
//! The pair becomes a function of its own; the producer is unfolded once, the consumer is pushed through what appears,
//! and the pairs that come up again are folded into calls. With `++` as the consumer this introduces an accumulator.
//! No call of the producer may be left over, and a value that is needed anyway stays.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Decline::{Needs, NoGain};
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::Advice;
use specc_vm::{FuncId, Type};

use crate::Transformation;

/// `consumer(.., producer(..), ..)` on distinct variables, and the function that will compute it.
struct Pair {
    pattern: Term,
    producer: Term,
    params: Vec<Term>,
    symbol: FuncId,
}

pub struct Deforestation;

impl Transformation for Deforestation {
    const NAME: &str = "fusion";
    const TAKES_ANY_FUNCTION: bool = true;
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        fuse(workspace, base, host, false)
    }
}

/// Fuses the pipelines that make a number from numbers, which leaves recursions that count.
pub struct RangeFusion;

impl Transformation for RangeFusion {
    const NAME: &str = "range fusion";
    const TAKES_ANY_FUNCTION: bool = true;
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let counts = workspace.functions.reachable(&[host]).into_iter().any(|f| workspace.is_counting(f));
        Needs("a loop over a range of numbers").unless(counts)?;
        fuse(workspace, base, host, true)
    }
}

fn fuse(workspace: &mut Workspace, base: &Version, host: FuncId, only_ranges: bool) -> Outcome<Version> {
    let (params, body) = workspace.view(host)?;
    let (parts, group) = (workspace.subterms(&[body]), workspace.functions.group(host));
    let is_flat = |term| workspace.is_flat(workspace.ty(term));
    let is_numeric = |term| workspace.variables(&[term]).into_iter().chain([term]).all(is_flat);
    let mut pairs = Vec::new();
    for &call in parts.iter().rev().filter(|&&part| workspace.callee(part).is_some()) {
        if (!only_ranges || is_numeric(call))
            && let Some(position) = fed_position(workspace, call)?
        {
            pairs.push((call, position, workspace.args(call)[position]));
        }
    }
    // Work on the recursion's own results is what makes it slow.
    pairs.sort_by_key(|&(.., producer)| !group.contains(&workspace.called(producer)));
    Needs("a loop over what another loop builds").unless_any(pairs, |(consumer, position, producer)| {
        // A value that is needed anyway is cheaper to walk than to compute again.
        let is_other_user =
            |&other: &Term| workspace.args(other).contains(&producer) && workspace.op(other) != workspace.op(consumer);
        let is_shared = !only_ranges && parts.iter().any(is_other_user) && workspace.is_evaluated_twice(body, producer);
        let f = workspace.called(consumer);
        NoGain.unless(!is_shared && !group.contains(&f))?;
        let mut fusion = Fusion { draft: Draft::default(), pairs: Vec::new(), consumer, position };
        fusion.derive(workspace, producer)?;
        let kind = if workspace.functions.is_operator(f) { "accumulator introduction" } else { "fusion" };
        let step = format!("{kind}: {} in one pass", workspace.phrase(fusion.pairs[0].pattern)?);
        fusion.use_in(workspace, host, &params, body)?;
        fusion.draft.commit(workspace, base, step)
    })
}

/// The argument by which a recursive call takes apart the result of another.
fn fed_position(workspace: &Workspace, call: Term) -> Result<Option<usize>> {
    let (f, args) = (workspace.called(call), workspace.args(call));
    let is_fed = |&position: &usize| workspace.ty(args[position]) != Type::Int && workspace.is_loop(args[position]);
    if workspace.is_loop(call) {
        return Ok(workspace.gated_positions(f)?.into_iter().find(is_fed));
    }
    // A helper such as `first` looks at the start of a list, which stops a loop early.
    let is_counted = |&position: &usize| workspace.is_counting(workspace.called(args[position]));
    let position = workspace.matched_position(f)?.filter(is_fed).filter(is_counted);
    Ok(position.filter(|_| workspace.is_flat(workspace.ty(call))))
}

struct Fusion {
    draft: Draft,
    pairs: Vec<Pair>,
    consumer: Term,
    position: usize,
}

impl Fusion {
    /// Defines a function for the consumer with each function of the producer's recursive group.
    fn derive(&mut self, workspace: &mut Workspace, producer: Term) -> Outcome<()> {
        let first = workspace.called(producer);
        let is_alike = |&f: &FuncId| workspace.program()[f].result == workspace.ty(producer);
        let (mut members, partners): (Vec<_>, Vec<_>) =
            workspace.functions.group(first).iter().copied().partition(is_alike);
        members.sort_by_key(|&f| f != first);
        members.into_iter().try_for_each(|f| self.declare(workspace, f))?;
        let mut invariants = Vec::new();
        for &Pair { pattern, producer, ref params, symbol } in &self.pairs {
            let mut unfolder = Unfolder::cautious(workspace);
            let opened = unfolder.normalise(workspace.replace(pattern, &[(producer, workspace.body_at(producer)?)]))?;
            // A partner that returns something else may hold the same pair again.
            let is_partner = |call| workspace.callee(call).is_some_and(|f| partners.contains(&f));
            let with_body = |call| workspace.body_at(call).map(|body| (call, body));
            let calls = workspace.subterms_where(&[opened], is_partner);
            let bodies: Vec<_> = calls.into_iter().map(with_body).try_collect()?;
            let body = self.fold(workspace, unfolder.normalise(workspace.replace(opened, &bodies))?)?;
            NoGain.unless(self.pays(workspace, workspace.called(producer), body)?)?;
            let domain = workspace.domain_at(producer)?;
            self.draft.define(symbol, format!("{}, in one pass.", workspace.phrase(pattern)?), body);
            self.draft.stands_for(symbol, pattern);
            self.draft.advise(symbol, Advice { domain: Some(domain), measure: workspace.measure_at(producer)? });
            invariants.push(workspace.provided(domain, workspace.eq(workspace.call(symbol, params), pattern)));
        }
        self.draft.claim(invariants);
        Ok(())
    }

    /// Whether a fused body has done away with what the producer builds, at no further cost.
    fn pays(&self, workspace: &Workspace, producer: FuncId, body: Term) -> Result<bool> {
        let is_ours = |term| self.pairs.iter().any(|pair| workspace.callee(term) == Some(pair.symbol));
        let is_producer = |term| self.pairs.iter().any(|pair| workspace.op(term) == workspace.op(pair.producer));
        let consumes_again = |term| {
            workspace.op(term) == workspace.op(self.consumer)
                && workspace.any_subterm(workspace.args(term)[self.position], is_ours)
        };
        // A result that was made once and read twice would be worked out twice, at every level.
        let has_other = |term, test| workspace.any_subterm(term, |other| is_ours(other) && other != test);
        let asks_twice = |term| workspace.as_ite(term).is_some_and(|[test, ..]| is_ours(test) && has_other(term, test));
        let is_linear = workspace.definition(producer)?.recursive_calls.len() == 1;
        let is_wasteful = |term| is_producer(term) || consumes_again(term) || (is_linear && asks_twice(term));
        Ok(!workspace.any_subterm(body, is_wasteful))
    }

    fn declare(&mut self, workspace: &mut Workspace, f: FuncId) -> Result<()> {
        let consumer = workspace.called(self.consumer);
        let (inner, mut outer) = (workspace.named_parameters(f), workspace.named_parameters(consumer));
        let is_accumulating = workspace.functions.is_operator(consumer);
        if is_accumulating {
            outer[1 - self.position] = workspace.named_variable("acc", workspace.ty(outer[0]));
        }
        let params = [&inner, &outer[..self.position], &outer[self.position + 1..]].concat();
        let producer = workspace.call(f, &inner);
        outer[self.position] = producer;
        let is_unnamed = workspace.is_anonymous(consumer) || workspace.is_derived(consumer);
        let stem = workspace.stem(if is_unnamed && !is_accumulating { consumer } else { f });
        let name = format!("{stem}_{}", if is_accumulating { "onto" } else { "fused" });
        let symbol = self.draft.declare(workspace, &name, &params, workspace.ty(self.consumer))?;
        self.pairs.push(Pair { pattern: workspace.call(consumer, &outer), producer, params, symbol });
        Ok(())
    }

    fn fold(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        let folded = |pair: &Pair, part| {
            let call = workspace.call(pair.symbol, &pair.params);
            Some(workspace.replace(call, &workspace.match_exactly(pair.pattern, part)?))
        };
        workspace.transform(term, |part| Ok(self.pairs.iter().find_map(|pair| folded(pair, part)).unwrap_or(part)))
    }

    fn use_in(&mut self, workspace: &Workspace, host: FuncId, params: &[Term], body: Term) -> Result<()> {
        // A producer that feeds its own result to the consumer is the new function with a neutral argument.
        let (group, mut is_rerouted) = (workspace.functions.group(host), false);
        for pair in self.pairs.iter().filter(|pair| group.contains(&workspace.called(pair.producer))) {
            let (f, inner) = (workspace.called(pair.producer), workspace.args(pair.producer));
            let with_unit = |&extra: &Term| Some((extra, workspace.default_value(workspace.ty(extra))?));
            let units: Option<Vec<_>> = pair.params[inner.len()..].iter().map(with_unit).collect();
            let ty = workspace.ty(pair.producer);
            let Some(units) = units.filter(|_| workspace.ty(pair.pattern) == ty) else { continue };
            let whole = workspace.fresh(ty);
            let consumed = workspace.replace(pair.pattern, &[&units[..], &[(pair.producer, whole)]].concat());
            if workspace.survives_tests(workspace.eq(consumed, whole))? {
                self.draft.claim(vec![workspace.eq(consumed, whole)]);
                let neutral = workspace.replace(workspace.call(pair.symbol, &pair.params), &units);
                self.draft.replace(workspace, f, &inner, neutral);
                is_rerouted |= f == host;
            }
        }
        if !is_rerouted {
            let body = self.fold(workspace, body)?;
            self.draft.replace(workspace, host, params, body);
        }
        Ok(())
    }
}
