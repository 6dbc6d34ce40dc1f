//! Infers a bound on a program's steps, and proves it.
//!
//! Functions are bounded callees first. A recursion gets a polynomial over cheap sizes of its arguments, whose
//! constants a linear program fits to samples of the induction step. If no such shape fits, its bound is a function
//! that recurses as it does and only counts. A derivation that knows better leaves a [`Hint`].

mod fit;
mod growth;
mod hints;
mod logarithms;
mod measures;
mod ordering;
mod results;
mod sizes;
mod upper;

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

pub use growth::Growth;
pub use hints::Hint;

use crate::auto::{Advice, Context, Effort, Obligation};
use crate::contracts::Problem;
use crate::logic::Fact;
use crate::meter::{Result, Stop, refuse};
use crate::source::{Draft, Workspace, realised};

/// A proved bound of one function.
#[derive(Clone)]
pub struct Bound {
    /// Over the function's parameters.
    pub limit: Term,
    /// `domain → steps <= limit`
    pub fact: Fact,
}

/// What has been bounded so far.
#[derive(Default)]
pub struct Bounds {
    steps: FxHashMap<FuncId, Bound>,
    /// The functions that count the parts of each type: shallowly, or also inside its elements.
    counters: FxHashMap<(Type, bool), FuncId>,
    /// Upper bounds on the sizes of results, by the size over the function's parameters.
    results: FxHashMap<Term, Option<Term>>,
}

/// A function's step equation with its straight-line costs added up.
struct Step {
    f: FuncId,
    domain: Term,
    cost: Term,
    /// `steps <= cost`, assuming the domain.
    fact: Fact,
}

impl Bounds {
    pub fn of(&mut self, workspace: &mut Workspace, entry: FuncId) -> Result<Option<Bound>> {
        for f in workspace.needing_bounds(entry) {
            if let Some(Hint::Proved(bound)) = workspace.hints.get(&f).cloned()
                && !self.steps.contains_key(&f)
            {
                // The bound's growth is read in terms of these.
                self.data_sizes(workspace, f)?;
                workspace.learn(&bound.fact)?;
                self.steps.insert(f, bound);
            }
            let group =
                if workspace.functions.is_recursive(f) { workspace.functions.group(f).to_vec() } else { vec![f] };
            let mut callees = group.iter().flat_map(|&member| workspace.functions.callees(member));
            if self.steps.contains_key(&f)
                || !callees.all(|callee| group.contains(callee) || self.steps.contains_key(callee))
            {
                continue;
            }
            let steps = group.iter().map(|&member| self.step(workspace, member)).collect::<Result<Vec<Step>>>()?;
            let found = if workspace.functions.is_recursive(f) {
                self.solve(workspace, &steps)?
            } else {
                self.compose(workspace, &steps[0])?
            };
            let Some(bounds) = found else {
                trace!("no bound: {}", workspace.program()[f].name);
                return Ok(None);
            };
            for (member, bound) in group.into_iter().zip(bounds) {
                trace!("bound: {}", workspace.show(bound.fact.left()));
                workspace.learn(&bound.fact)?;
                self.steps.insert(member, bound);
            }
        }
        Ok(self.steps.get(&entry).cloned())
    }

    /// The bound of a function, if [`of`](Self::of) has found one.
    pub fn known(&self, f: FuncId) -> Option<&Bound> {
        self.steps.get(&f)
    }

    fn step(&self, workspace: &Workspace, f: FuncId) -> Result<Step> {
        let Some(halting) = workspace.halting(f)? else { return refuse("a function is not known to halt") };
        let call = workspace.apply(Op::Steps(f), &workspace.parameters(f));
        let equation = workspace.cut(halting.fact.clone(), workspace.axiom(specc_kernel::Rule::Unfolding { call })?)?;
        let (cost, fact) = self.upper(workspace, equation)?;
        Ok(Step { f, domain: halting.domain, cost, fact })
    }

    /// A cost with the bounds of the functions that it calls put in. `recursive` supplies those not yet bounded.
    fn estimate(
        &mut self,
        workspace: &mut Workspace,
        cost: Term,
        recursive: &dyn Fn(FuncId) -> Option<Term>,
    ) -> Result<Term> {
        let mut images = Vec::new();
        for call in workspace.subterms(&[cost]) {
            let Op::Steps(f) = workspace.op(call) else { continue };
            let limit =
                self.steps.get(&f).map(|bound| bound.limit).or_else(|| recursive(f)).unwrap_or(workspace.int(0));
            let limit = workspace.at(limit, f, &workspace.args(call));
            images.push((call, self.without_results(workspace, limit)?));
        }
        Ok(workspace.replace(cost, &images))
    }

    fn compose(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Vec<Bound>>> {
        let estimated = self.estimate(workspace, step.cost, &|_| None)?;
        let plain = workspace.replace_with(step.cost, |call| match workspace.op(call) {
            Op::Steps(f) => Some(workspace.at(self.steps[&f].limit, f, &workspace.args(call))),
            _ => None,
        });
        let flat = workspace.flattened(estimated)?;
        if let Some(bound) = self.compose_on_built_trees(workspace, step, flat)? {
            return Ok(Some(vec![bound]));
        }
        if let Some(fact) = workspace.on_any_path(step, flat)? {
            return Ok(Some(vec![Bound { limit: flat, fact }]));
        }
        let proved = |limit| {
            Ok::<_, Stop>(
                prove(workspace, std::slice::from_ref(step), &[workspace.tidy(limit)?])?
                    .and_then(|mut bounds| bounds.pop()),
            )
        };
        for limit in [flat, estimated] {
            if let Some(bound) = proved(limit)? {
                return Ok(Some(vec![bound]));
            }
        }
        let found = match proved(plain)? {
            None => workspace.with_loops_folded(plain, || proved(plain))?,
            found => found,
        };
        found.map(|bound| Ok(vec![self.in_own_sizes(workspace, step, bound)?])).transpose()
    }

    /// Takes the sizes of results out of a proved bound, where the automation could not chain their own bounds.
    fn in_own_sizes(&mut self, workspace: &mut Workspace, step: &Step, bound: Bound) -> Result<Bound> {
        let given = Vec::from_iter(workspace.as_bool(step.domain).is_none().then_some(step.domain));
        let sizes = self.data_sizes(workspace, step.f)?;
        let problem = Problem { inputs: workspace.parameters(step.f), given, sizes };
        let ceiling = || workspace.within(Effort::NORMAL.ticks, || workspace.ceiling_of(self, &problem, bound.limit));
        let Some((limit, above)) = workspace.with_loops_folded(bound.limit, ceiling)? else { return Ok(bound) };
        let below = workspace.inside(bound.fact, step.domain)?;
        let fact = workspace.at_most(workspace.args(below.left())[0], limit, vec![(1, below), (1, above)])?;
        Ok(Bound { limit, fact: workspace.as_implied_by_all(&problem.given, fact)? })
    }

    fn solve(&mut self, workspace: &mut Workspace, steps: &[Step]) -> Result<Option<Vec<Bound>>> {
        if let Some(bounds) = self.solve_ordering(workspace, steps)? {
            return Ok(Some(bounds));
        }
        let hinted = steps.iter().map(|step| match workspace.hints.get(&step.f) {
            Some(Hint::Shape(terms)) => Some(terms.clone()),
            _ => None,
        });
        let hinted: Option<Vec<_>> = hinted.collect();
        for shape in hinted.into_iter().chain(self.shapes(workspace, steps)?) {
            let Some(limits) = self.fit_steps(workspace, steps, &shape)? else { continue };
            if let Some(bounds) = prove(workspace, steps, &limits)? {
                return Ok(Some(bounds));
            }
            // The samples may seldom have passed a test such as `contains(xs, x)`.
            let on_any_path = |step: &Step| {
                let cost = workspace.replace(step.cost, &workspace.unknown_tests(step.cost));
                Step { cost, fact: step.fact.clone(), ..*step }
            };
            let wary: Vec<Step> = steps.iter().map(on_any_path).collect();
            if let Some(limits) = self.fit_steps(workspace, &wary, &shape)?.filter(|wider| *wider != limits)
                && let Some(bounds) = prove(workspace, steps, &limits)?
            {
                return Ok(Some(bounds));
            }
        }
        let limits = self.counters_of_steps(workspace, steps)?;
        prove(workspace, steps, &limits)
    }

    /// Functions that follow the recursion and add up its costs.
    fn counters_of_steps(&mut self, workspace: &mut Workspace, steps: &[Step]) -> Result<Vec<Term>> {
        let mut draft = Draft::default();
        let mut calls = Vec::new();
        for step in steps {
            let (name, params) = (format!("{}_steps", workspace.stem(step.f)), workspace.named_parameters(step.f));
            let symbol = draft.declare(workspace, &name, &params, Type::Int)?;
            calls.push((step.f, params, workspace.call(symbol, &workspace.parameters(step.f))));
        }
        for (step, (f, params, call)) in steps.iter().zip(&calls) {
            let body = workspace.replace_with(step.cost, |part| {
                let Op::Steps(callee) = workspace.op(part) else { return None };
                let own = || calls.iter().find(|(member, ..)| *member == callee).map(|(.., call)| *call);
                Some(workspace.at(
                    self.steps.get(&callee).map(|bound| bound.limit).or_else(own)?,
                    callee,
                    &workspace.args(part),
                ))
            });
            let symbol = workspace.callee(*call).expect("it is a call");
            draft.define(
                symbol,
                format!("No fewer than the steps of {}.", workspace.stem(*f)),
                workspace.at(body, *f, params),
            );
            let measure = workspace.measure_at(workspace.call(*f, params))?;
            draft.advise(symbol, Advice { domain: Some(workspace.at(step.domain, *f, params)), measure });
        }
        let compiled = draft.compile(workspace)?;
        calls.iter().map(|(.., call)| realised(workspace, *call, &compiled)).collect()
    }
}

fn prove(workspace: &Workspace, steps: &[Step], limits: &[Term]) -> Result<Option<Vec<Bound>>> {
    let mut obligations = Vec::new();
    for (step, &limit) in steps.iter().zip(limits) {
        let call = workspace.args(step.fact.left())[0];
        let formula = workspace.provided(step.domain, workspace.le(call, limit));
        workspace.admit_all_in(formula)?;
        trace!("bounding: {}", workspace.show(formula));
        let hint = match workspace.as_bool(step.domain) {
            Some(_) => step.fact.clone(),
            None => {
                workspace.cut(workspace.parts(&workspace.assume((formula, false))?)?[0].clone(), step.fact.clone())?
            }
        };
        let measure = workspace.measure_at(workspace.call(step.f, &workspace.args(call)))?;
        obligations.push(Obligation { formula, measure, principal: None, hints: vec![hint] });
    }
    let facts = workspace
        .with_logarithms(limits, || workspace.within(Effort::NORMAL.ticks, || workspace.induct(&obligations, 0)))?;
    Ok(facts.map(|facts| facts.into_iter().zip(limits).map(|(fact, &limit)| Bound { limit, fact }).collect()))
}

impl Workspace<'_> {
    /// Does some proving in which no recursion of a bound unfolds. One that only counts steps might do so for ever.
    pub fn with_loops_folded<T>(&self, limit: Term, prove: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_recursion = |part| self.callee(part).is_some_and(|f| self.functions.is_recursive(f));
        self.with_sealed(&self.subterms_where(&[limit], is_recursion), prove)
    }

    /// The simplest form of a term in no context.
    pub fn simplified(&self, term: Term) -> Result<Term> {
        self.admit_all_in(term)?;
        Ok(Context::new(self).simplify(term)?.term)
    }
}
