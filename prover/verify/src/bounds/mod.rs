//! Infers a bound on a program's steps, and proves it.
//!
//! Functions are bounded callees first. A recursion gets a polynomial over cheap sizes of its arguments, whose
//! constants a linear program fits to samples of the induction step. Divide and conquer (`halves`) and amortised loops
//! (`potentials`) have arguments of their own. If nothing fits, the bound is a function that recurses as the program
//! does and only counts. A derivation that knows better leaves a [`Hint`].

mod absorption;
mod ceilings;
mod fit;
mod halves;
mod logarithms;
mod ordering;
mod potentials;
mod results;
mod roots;
mod sharing;
mod sizes;
mod upper;

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Fact, OrRefuse, Result, trace};
use specc_program::{Bound, Draft, Hint, Workspace, realised};
use specc_solver::{Advice, Effort, Obligation};
use specc_vm::{FuncId, Type};

pub use absorption::{absorb, scaled, summands};
pub use ceilings::{Ceiling, Ceilings, Cost, Problem, as_cost, of_size, plus, widest};
pub use logarithms::{divides_its_counter, is_logarithm, with_logarithms};
use roots::counters_below_roots;
pub use roots::{is_root, root_below};
use sizes::Shape;
use upper::{flattened, prove_on_any_path, unknown_tests};

/// What has been bounded so far.
#[derive(Default)]
pub struct Bounds {
    steps: FxHashMap<FuncId, Bound>,
    /// The functions that count the parts of each type: shallowly, or also inside its elements.
    counters: FxHashMap<(Type, bool), FuncId>,
    /// Upper bounds on the sizes of results, by the size over the function's parameters.
    results: FxHashMap<Term, Option<Term>>,
    /// Bounds that give credit for the sizes of results, where a loop has asked for one.
    credits: FxHashMap<FuncId, Option<Bound>>,
}

/// A limit over a function's parameters, for those functions that have no bound yet.
type LimitOf<'a> = &'a dyn Fn(FuncId) -> Option<Term>;

/// A bound for each function of a recursive group, if they were found.
type Solved = Option<Vec<Bound>>;

/// A function's step equation with its straight-line costs added up.
struct Step {
    f: FuncId,
    domain: Term,
    cost: Term,
    /// `steps <= cost`, assuming the domain.
    fact: Fact,
}

impl Step {
    /// For fitting alone: the fact is still about the true cost.
    fn costing(&self, cost: Term) -> Step {
        Step { cost, fact: self.fact.clone(), ..*self }
    }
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
            let is_recursive = workspace.functions.is_recursive(f);
            let group = if is_recursive { workspace.functions.group(f).to_vec() } else { vec![f] };
            let is_bounded = |g: &FuncId| self.steps.contains_key(g);
            let mut callees = group.iter().flat_map(|&member| workspace.functions.callees(member));
            if is_bounded(&f) || !callees.all(|callee| group.contains(callee) || is_bounded(callee)) {
                continue;
            }
            let steps = group.iter().map(|&member| self.step(workspace, member)).collect::<Result<Vec<Step>>>()?;
            let found = if is_recursive {
                self.solve(workspace, &steps)?
            } else {
                self.compose(workspace, &steps[0])?.map(|bound| vec![bound])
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
    pub(crate) fn known(&self, f: FuncId) -> Option<&Bound> {
        self.steps.get(&f)
    }

    fn step(&self, workspace: &Workspace, f: FuncId) -> Result<Step> {
        let halting = workspace.halting(f)?.or_refuse("a function is not known to halt")?;
        let call = workspace.steps(f, &workspace.parameters(f));
        let equation = workspace.cut(halting.fact.clone(), workspace.equation_of(call)?)?;
        let (cost, fact) = self.upper(workspace, equation)?;
        Ok(Step { f, domain: halting.domain, cost, fact })
    }

    fn limit(&self, f: FuncId, recursive: LimitOf) -> Option<Term> {
        self.steps.get(&f).map(|bound| bound.limit).or_else(|| recursive(f))
    }

    /// A cost with the bounds of the functions that it calls put in as they are.
    fn with_limits(&self, workspace: &Workspace, cost: Term, recursive: LimitOf) -> Term {
        workspace.replace_with(cost, |call| {
            let Op::Steps(f) = workspace.op(call) else { return None };
            Some(workspace.at(self.limit(f, recursive)?, f, &workspace.args(call)))
        })
    }

    /// The same, with the sizes of results taken out of those bounds.
    fn estimate(&mut self, workspace: &mut Workspace, cost: Term, recursive: LimitOf) -> Result<Term> {
        let mut images = Vec::new();
        for call in workspace.subterms(&[cost]) {
            let Op::Steps(f) = workspace.op(call) else { continue };
            let limit = self.limit(f, recursive).unwrap_or(workspace.int(0));
            let limit = workspace.at(limit, f, &workspace.args(call));
            images.push((call, self.without_results(workspace, limit)?));
        }
        Ok(workspace.replace(cost, &images))
    }

    fn compose(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Bound>> {
        let estimated = self.estimate(workspace, step.cost, &|_| None)?;
        let plain = self.with_limits(workspace, step.cost, &|_| None);
        let flat = flattened(workspace, estimated)?;
        if let Some(bound) = self.compose_on_built_trees(workspace, step, flat)? {
            return Ok(Some(bound));
        }
        if let Some(fact) = prove_on_any_path(workspace, step, flat)? {
            return Ok(Some(Bound { limit: flat, fact }));
        }
        let proved = |limit| prove_limit(workspace, step, workspace.tidy(limit)?);
        for limit in [flat, estimated] {
            if let Some(bound) = proved(limit)? {
                return Ok(Some(bound));
            }
        }
        let found = match proved(plain)? {
            None => workspace.with_loops_folded(plain, || proved(plain))?,
            found => found,
        };
        found.map(|bound| self.in_own_sizes(workspace, step, bound)).transpose()
    }

    /// Takes the sizes of results out of a proved bound, where the automation could not chain their own bounds.
    fn in_own_sizes(&mut self, workspace: &mut Workspace, step: &Step, bound: Bound) -> Result<Bound> {
        let given = Vec::from_iter(workspace.as_bool(step.domain).is_none().then_some(step.domain));
        let sizes = self.data_sizes(workspace, step.f)?;
        let problem = Problem { inputs: workspace.parameters(step.f), given, sizes };
        let ceiling = || Ceilings::new(workspace, self, &problem)?.of_limit(bound.limit);
        let ceiling = workspace.with_loops_folded(bound.limit, || workspace.within(Effort::NORMAL.ticks, ceiling))?;
        let Some((limit, above)) = ceiling else { return Ok(bound) };
        let below = workspace.inside(bound.fact, step.domain)?;
        let fact = workspace.at_most(workspace.args(below.left())[0], limit, vec![(1, below), (1, above)])?;
        Ok(Bound { limit, fact: workspace.as_implied_by_all(&problem.given, fact)? })
    }

    fn solve(&mut self, workspace: &mut Workspace, steps: &[Step]) -> Result<Solved> {
        if let [step] = steps
            && let Some(bound) = self.solve_ordering(workspace, step)?
        {
            return Ok(Some(vec![bound]));
        }
        let shape = |hint: &Hint| if let Hint::Shape(terms) = hint { Some(terms.clone()) } else { None };
        let hinted: Option<Vec<_>> = steps.iter().map(|step| workspace.hints.get(&step.f).and_then(shape)).collect();
        if let Some(bounds) = self.solve_in_shapes(workspace, steps, hinted.as_slice())? {
            return Ok(Some(bounds));
        }
        if let [step] = steps
            && let Some(bound) = self.solve_by_halves(workspace, step)?
        {
            return Ok(Some(vec![bound]));
        }
        let [up_to_linear, beyond] = self.shapes(workspace, steps)?;
        if let Some(bounds) = self.solve_in_shapes(workspace, steps, &up_to_linear)? {
            return Ok(Some(bounds));
        }
        if let [step] = steps
            && let Some(bound) = self.solve_amortised(workspace, step)?
        {
            return Ok(Some(vec![bound]));
        }
        if let Some(bounds) = self.solve_in_shapes(workspace, steps, &beyond)? {
            return Ok(Some(bounds));
        }
        let limits = self.counters_of_steps(workspace, steps)?;
        prove_limits(workspace, steps, &limits)
    }

    /// Bounds of the first shape that fits and is proved.
    fn solve_in_shapes(&mut self, workspace: &mut Workspace, steps: &[Step], shapes: &[Shape]) -> Result<Solved> {
        for shape in shapes {
            let Some(limits) = self.fit_steps(workspace, steps, shape)? else { continue };
            if let Some(bounds) = prove_limits(workspace, steps, &limits)? {
                return Ok(Some(bounds));
            }
            // The samples may seldom have passed a test such as `contains(xs, x)`.
            let on_any_path = |it: &Step| it.costing(workspace.replace(it.cost, &unknown_tests(workspace, it.cost)));
            let wary: Vec<Step> = steps.iter().map(on_any_path).collect();
            if let Some(limits) = self.fit_steps(workspace, &wary, shape)?.filter(|wider| *wider != limits)
                && let Some(bounds) = prove_limits(workspace, steps, &limits)?
            {
                return Ok(Some(bounds));
            }
        }
        Ok(None)
    }

    /// Functions that follow the recursion and add up its costs.
    fn counters_of_steps(&mut self, workspace: &mut Workspace, steps: &[Step]) -> Result<Vec<Term>> {
        let (mut draft, mut calls) = (Draft::default(), Vec::new());
        for step in steps {
            let (name, params) = (format!("{}_steps", workspace.stem(step.f)), workspace.named_parameters(step.f));
            let symbol = draft.declare(workspace, &name, &params, Type::Int)?;
            calls.push((step.f, params, workspace.call(symbol, &workspace.parameters(step.f))));
        }
        let counter = |f| calls.iter().find(|(member, ..)| *member == f).map(|(.., call)| *call);
        for (step, (f, params, call)) in steps.iter().zip(&calls) {
            let (symbol, body) = (workspace.called(*call), self.with_limits(workspace, step.cost, &counter));
            let comment = format!("No fewer than the steps of {}.", workspace.stem(*f));
            draft.define(symbol, comment, workspace.at(body, *f, params));
            let measure = workspace.measure_at(workspace.call(*f, params))?;
            draft.advise(symbol, Advice { domain: Some(workspace.at(step.domain, *f, params)), measure });
        }
        let compiled = draft.compile(workspace)?;
        calls.iter().map(|(.., call)| realised(workspace, *call, &compiled)).collect()
    }
}

fn is_prelude_call(workspace: &Workspace, term: Term, name: &str) -> bool {
    workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Call(workspace.prelude_name(name)))
}

fn prove_limit(workspace: &Workspace, step: &Step, limit: Term) -> Result<Option<Bound>> {
    Ok(prove_limits(workspace, std::slice::from_ref(step), &[limit])?.and_then(|mut bounds| bounds.pop()))
}

fn prove_limits(workspace: &Workspace, steps: &[Step], limits: &[Term]) -> Result<Solved> {
    let mut obligations = Vec::new();
    for (step, &limit) in steps.iter().zip(limits) {
        let call = workspace.args(step.fact.left())[0];
        let formula = workspace.provided(step.domain, workspace.le(call, limit));
        workspace.admit_all_in(formula)?;
        trace!("bounding: {}", workspace.show(formula));
        let mut hint = step.fact.clone();
        if workspace.as_bool(step.domain).is_none() {
            hint = workspace.cut(workspace.parts(&workspace.assume((formula, false))?)?[0].clone(), hint)?;
        }
        let measure = workspace.measure_at(workspace.call(step.f, &workspace.args(call)))?;
        let hints = [vec![hint], counters_below_roots(workspace, step.f, limit)?].concat();
        obligations.push(Obligation { formula, measure, principal: None, hints });
    }
    // A root stays folded, unless it bounds its own steps.
    let is_own = |call| steps.iter().any(|step| workspace.callee(call) == Some(step.f));
    let roots = workspace.subterms_where(limits, |part| is_root(workspace, part) && !is_own(part));
    let induct = || workspace.with_sealed(&roots, || workspace.induct(&obligations, 0));
    let facts = with_logarithms(workspace, limits, || workspace.within(Effort::NORMAL.ticks, induct))?;
    Ok(facts.map(|facts| facts.into_iter().zip(limits).map(|(fact, &limit)| Bound { limit, fact }).collect()))
}
