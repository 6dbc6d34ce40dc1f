//! Fusion: where one recursion builds what another takes apart, a single recursion does the work of both.
//!
//! The pair becomes a function of its own; the producer is unfolded once, the consumer is pushed through what appears,
//! and the pairs that come up again are folded into calls. With `++` as the consumer this introduces an accumulator.

use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use super::unfolder::Unfolder;
use crate::auto::Advice;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// `consumer(.., producer(..), ..)` on distinct variables, and the function that will compute it.
struct Pair {
    pattern: Term,
    producer: Term,
    params: Vec<Term>,
    symbol: FuncId,
}

pub fn fuse(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    fuse_where(workspace, base, host, false)
}

/// Fuses the pipelines that make a number from numbers, which leaves recursions that count.
pub fn fuse_ranges(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if !workspace.functions.reachable(&[host]).into_iter().any(|f| workspace.is_counting(f)) {
        return Ok(None);
    }
    fuse_where(workspace, base, host, true)
}

fn fuse_where(workspace: &mut Workspace, base: &Version, host: FuncId, only_ranges: bool) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    let parts = workspace.subterms(&[body]);
    let is_numeric =
        |term| workspace.variables(&[term]).into_iter().chain([term]).all(|part| workspace.is_flat(workspace.ty(part)));
    let mut pairs = Vec::new();
    for &consumer in
        parts.iter().rev().filter(|&&part| workspace.callee(part).is_some() && (!only_ranges || is_numeric(part)))
    {
        pairs.extend(
            fed_position(workspace, consumer)?.map(|position| (consumer, position, workspace.args(consumer)[position])),
        );
    }
    // Work on the recursion's own results is what makes it slow.
    pairs.sort_by_key(|&(.., producer)| {
        workspace.callee(producer).is_none_or(|f| !workspace.functions.group(host).contains(&f))
    });
    for (consumer, position, producer) in pairs {
        // A value that is needed anyway is cheaper to walk than to compute again.
        let is_other_user =
            |&other: &Term| workspace.args(other).contains(&producer) && workspace.op(other) != workspace.op(consumer);
        let is_shared = !only_ranges && parts.iter().any(is_other_user) && workspace.is_evaluated_twice(body, producer);
        if is_shared || workspace.functions.group(host).contains(&workspace.callee(consumer).expect("it is a call")) {
            continue;
        }
        let mut fusion = Fusion { draft: Draft::default(), pairs: Vec::new(), consumer, position };
        if fusion.derive(workspace, producer)? {
            let step = fusion.describe(workspace)?;
            fusion.use_in(workspace, host, &params, body)?;
            if let Some(version) = fusion.draft.commit(workspace, base, step)? {
                return Ok(Some(version));
            }
        }
    }
    Ok(None)
}

/// The argument by which a recursive call takes apart the result of another.
fn fed_position(workspace: &Workspace, call: Term) -> Result<Option<usize>> {
    let Some(f) = workspace.callee(call) else { return Ok(None) };
    let is_fed = |&position: &usize| {
        let arg = workspace.args(call)[position];
        workspace.ty(arg) != Type::Int && workspace.is_loop(arg)
    };
    if workspace.is_loop(call) {
        return Ok(workspace.gated_positions(f)?.into_iter().find(is_fed));
    }
    // A helper such as `first` looks at the start of a list, which stops a loop early.
    let is_counted =
        |&position: &usize| workspace.callee(workspace.args(call)[position]).is_some_and(|g| workspace.is_counting(g));
    Ok(workspace
        .matched_position(f)?
        .filter(|position| is_fed(position) && is_counted(position) && workspace.is_flat(workspace.ty(call))))
}

struct Fusion {
    draft: Draft,
    pairs: Vec<Pair>,
    consumer: Term,
    position: usize,
}

impl Fusion {
    /// Defines a function for the consumer with each function of the producer's recursive group.
    fn derive(&mut self, workspace: &mut Workspace, producer: Term) -> Result<bool> {
        let first = workspace.callee(producer).expect("it is a call");
        let group = workspace.functions.group(first);
        let mut members: Vec<FuncId> =
            group.iter().copied().filter(|&f| workspace.program()[f].result == workspace.ty(producer)).collect();
        members.sort_by_key(|&f| f != first);
        for f in members {
            self.declare(workspace, f)?;
        }
        let mut invariants = Vec::new();
        for pair in &self.pairs {
            let opened = workspace.replace(pair.pattern, &[(pair.producer, workspace.body_at(pair.producer)?)]);
            let mut unfolder = Unfolder::cautious(workspace);
            let opened = unfolder.normalise(opened)?;
            // A partner that returns something else may hold the same pair again.
            let is_partner = |&call: &Term| {
                workspace
                    .callee(call)
                    .is_some_and(|f| group.contains(&f) && workspace.program()[f].result != workspace.ty(producer))
            };
            let partners = workspace
                .subterms(&[opened])
                .into_iter()
                .filter(is_partner)
                .map(|call| Ok((call, workspace.body_at(call)?)));
            let opened = workspace.replace(opened, &partners.collect::<Result<Vec<_>>>()?);
            let body = self.fold(workspace, unfolder.normalise(opened)?)?;
            let is_ours = |term| self.pairs.iter().any(|pair| workspace.callee(term) == Some(pair.symbol));
            let consumes_again = |term| {
                workspace.op(term) == workspace.op(self.consumer)
                    && workspace.any_subterm(workspace.args(term)[self.position], is_ours)
            };
            let is_producer = |term| self.pairs.iter().any(|pair| workspace.op(term) == workspace.op(pair.producer));
            if workspace.any_subterm(body, is_producer) || workspace.any_subterm(body, consumes_again) {
                return Ok(false);
            }
            // A result that was made once and read twice would be worked out twice, at every level.
            let asks_twice = |term| {
                workspace.as_ite(term).is_some_and(|[test, ..]| {
                    is_ours(test) && workspace.any_subterm(term, |other| is_ours(other) && other != test)
                })
            };
            let f = workspace.callee(pair.producer).expect("it is a call");
            if workspace.definition(f)?.recursive_calls.len() == 1 && workspace.any_subterm(body, asks_twice) {
                return Ok(false);
            }
            let domain = workspace.at(workspace.domain_of(f)?, f, &workspace.args(pair.producer));
            self.draft.define(pair.symbol, format!("{}, in one pass.", workspace.phrase(pair.pattern)?), body);
            self.draft.stands_for(pair.symbol, pair.pattern);
            self.draft
                .advise(pair.symbol, Advice { domain: Some(domain), measure: workspace.measure_at(pair.producer)? });
            invariants.push(
                workspace.provided(domain, workspace.eq(workspace.call(pair.symbol, &pair.params), pair.pattern)),
            );
        }
        self.draft.claim(invariants);
        Ok(true)
    }

    fn declare(&mut self, workspace: &mut Workspace, producer: FuncId) -> Result<()> {
        let consumer = workspace.callee(self.consumer).expect("it is a call");
        let (inner, mut outer) = (workspace.named_parameters(producer), workspace.named_parameters(consumer));
        let is_accumulating = workspace.functions.is_operator(consumer);
        if is_accumulating {
            outer[1 - self.position] = workspace.named_variable("acc", workspace.ty(outer[0]));
        }
        let params: Vec<Term> =
            inner.iter().chain(outer.iter().filter(|&&param| param != outer[self.position])).copied().collect();
        outer[self.position] = workspace.call(producer, &inner);
        let name = match (workspace.stem(consumer), workspace.stem(producer)) {
            (_, stem) if is_accumulating => format!("{stem}_onto"),
            (outer, _) if workspace.is_anonymous(consumer) || workspace.is_derived(consumer) => {
                format!("{outer}_fused")
            }
            (_, inner) => format!("{inner}_fused"),
        };
        let symbol = self.draft.declare(workspace, &name, &params, workspace.ty(self.consumer))?;
        self.pairs.push(Pair {
            pattern: workspace.call(consumer, &outer),
            producer: outer[self.position],
            params,
            symbol,
        });
        Ok(())
    }

    fn fold(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        workspace.transform(term, |part| {
            let folded =
                |pair: &Pair| {
                    Some(workspace.replace(
                        workspace.call(pair.symbol, &pair.params),
                        &workspace.match_exactly(pair.pattern, part)?,
                    ))
                };
            Ok(self.pairs.iter().find_map(folded).unwrap_or(part))
        })
    }

    fn use_in(&mut self, workspace: &Workspace, host: FuncId, params: &[Term], body: Term) -> Result<()> {
        // A producer that feeds its own result to the consumer is the new function with a neutral argument.
        let mut is_rerouted = false;
        for pair in self
            .pairs
            .iter()
            .filter(|pair| workspace.functions.group(host).contains(&workspace.callee(pair.producer).expect("a call")))
        {
            let (f, inner) = (workspace.callee(pair.producer).expect("it is a call"), workspace.args(pair.producer));
            let units = pair.params[inner.len()..]
                .iter()
                .map(|&extra| Some((extra, workspace.default_value(workspace.ty(extra))?)));
            let Some(units) =
                units.collect::<Option<Vec<_>>>().filter(|_| workspace.ty(pair.pattern) == workspace.ty(pair.producer))
            else {
                continue;
            };
            let whole = workspace.fresh(workspace.ty(pair.producer));
            let unchanged =
                workspace.eq(workspace.replace(pair.pattern, &[&units[..], &[(pair.producer, whole)]].concat()), whole);
            if workspace.survives_tests(unchanged)? {
                self.draft.claim(vec![unchanged]);
                self.draft.replace(
                    workspace,
                    f,
                    &inner,
                    workspace.replace(workspace.call(pair.symbol, &pair.params), &units),
                );
                is_rerouted |= f == host;
            }
        }
        if !is_rerouted {
            let body = self.fold(workspace, body)?;
            self.draft.replace(workspace, host, params, body);
        }
        Ok(())
    }

    fn describe(&self, workspace: &Workspace) -> Result<String> {
        let consumer = workspace.callee(self.consumer).expect("it is a call");
        let kind = if workspace.functions.is_operator(consumer) { "accumulator" } else { "fusion" };
        Ok(format!("{kind}: {} in one pass", workspace.phrase(self.pairs[0].pattern)?))
    }
}

impl Workspace<'_> {
    /// The measure that proves the called function to halt, at the call's arguments.
    pub fn measure_at(&self, call: Term) -> Result<Vec<Term>> {
        let Some(f) = self.callee(call) else { return Ok(Vec::new()) };
        let measure = self.halting(f)?.map(|halting| halting.measure.clone()).unwrap_or_default();
        Ok(measure.into_iter().map(|place| self.at(place, f, &self.args(call))).collect())
    }
}
