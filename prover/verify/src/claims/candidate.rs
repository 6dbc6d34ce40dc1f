//! Proves that a candidate computes its spec, and in how many steps.

use itertools::Itertools;
use specc_kernel::{Claim, Term};
use specc_logic::{Fact, Result};
use specc_program::{Bound, Draft, Hint, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Int, Type};

use super::{Claims, Decided, unknown};
use crate::bounds::{absorb, is_logarithm, is_root, root_below, scaled, summands, with_logarithms};
use crate::growth::with_only_loops;
use crate::statement::prove_claim;
use crate::{Bounds, Relation};

/// A user's measure of a value may count its leaves where the prover's counts its nodes, or the like.
const LEEWAY: u32 = 2;

/// A claim, with the proof of its part about steps if there is one.
type Timed = Option<(Claim, Fact)>;

impl Claims<'_> {
    pub(super) fn candidate(&mut self, name: &str, spec_name: &str, within: Option<&str>) -> Result<Decided> {
        let functions = self.workspace.load(&[name, spec_name].into_iter().chain(within).collect::<Vec<_>>())?;
        let (program, spec, inputs) = (functions[0], functions[1], self.workspace.parameters(functions[1]));
        let workspace = &self.workspace;
        let (relation, result) = (Relation::of(workspace, spec), workspace.call(program, &inputs));
        let is_equal = workspace.eq(result, workspace.call(spec, &inputs));
        let is_right = relation.as_ref().map_or(is_equal, |relation| relation.at(workspace, result));
        let fact = match self.establish((spec_name, spec), is_right)? {
            Ok(fact) => fact,
            Err(status) => return Ok(Err(status)),
        };
        let law = self.workspace.provided_that(self.workspace.declared_domain(spec), fact.clone())?;
        let agrees = relation.map_or(Ok(fact.clone()), |relation| relation.agreement(&mut self.workspace, fact));
        let decided = agrees.and_then(|agrees| self.timed(name, &functions, agrees));
        // What a candidate returns is best said by its spec, but only once its own calls have been measured.
        self.workspace.unwatched(|| self.workspace.learn_directed(&law))?;
        decided
    }

    /// Adds a bound to the proof of equality. The functions are the candidate, its spec and any shape.
    fn timed(&mut self, name: &str, functions: &[FuncId], agrees: Fact) -> Result<Decided> {
        let (workspace, program, spec) = (&mut self.workspace, functions[0], functions[1]);
        self.bounds.adopt_lengths(workspace, program)?;
        let Some(bound) = self.bounds.of(workspace, program)? else {
            return unknown("it is proved equal, but no bound on its steps is");
        };
        let timed = match functions.get(2) {
            Some(&shape) => time_by_shape(workspace, [spec, program, shape], &bound)?,
            None => time_by_bound(workspace, name, [spec, program], &bound)?,
        };
        if let Some((claim, in_time)) = timed
            && let Some(proof) = prove_claim(workspace, &claim, vec![agrees, in_time])?
        {
            return Ok(Ok((claim, proof)));
        }
        let limit = workspace.phrase(workspace.at(bound.limit, program, &workspace.named_parameters(program)))?;
        unknown(format!("it is proved equal and to take at most {limit} steps, but not what was claimed"))
    }
}

fn time_by_bound(workspace: &mut Workspace, name: &str, [spec, program]: [FuncId; 2], bound: &Bound) -> Result<Timed> {
    let (mut draft, params) = (Draft::default(), workspace.named_parameters(program));
    let symbol = draft.declare(workspace, &format!("{name}_bound"), &params, Type::Int)?;
    draft.define(symbol, String::new(), workspace.at(bound.limit, program, &params));
    let timer = draft.compile(workspace)?[0].1;
    let in_time = in_time(workspace, [spec, program], bound, workspace.general_call(timer), Vec::new())?;
    Ok(in_time.map(|fact| (Claim::Speedup { spec, program, bound: timer }, fact)))
}

/// Where the usual bound is not of the claimed shape, looks for one in the claim's own terms.
fn time_by_shape(workspace: &mut Workspace, functions: [FuncId; 3], bound: &Bound) -> Result<Timed> {
    let [_, program, shape] = functions;
    if let Some(timed) = fit_to_shape(workspace, functions, bound)? {
        return Ok(Some(timed));
    }
    let terms = workspace.equations(shape)?.value;
    workspace.admit_all_in(terms)?;
    for f in workspace.open_to_change(program) {
        let alike = |ty| workspace.parameters(f).into_iter().filter(|&it| workspace.ty(it) == ty).exactly_one().ok();
        let counterpart = |variable: Term| Some((variable, alike(workspace.ty(variable))?));
        let binding: Option<Vec<_>> = workspace.variables(&[terms]).into_iter().map(counterpart).collect();
        if let Some(binding) = binding.filter(|_| workspace.functions.is_recursive(f)) {
            workspace.hint(f, Hint::Shape(vec![workspace.replace(terms, &binding), workspace.int(1)]));
        }
    }
    let tighter = Bounds::default().of(workspace, program)?.filter(|tighter| tighter.limit != bound.limit);
    tighter.map_or(Ok(None), |tighter| fit_to_shape(workspace, functions, &tighter))
}

fn fit_to_shape(workspace: &Workspace, [spec, program, shape]: [FuncId; 3], bound: &Bound) -> Result<Timed> {
    let domain = workspace.declared_domain(spec);
    let terms = with_only_loops(workspace, workspace.equations(shape)?.value)?;
    workspace.admit_all_in(terms)?;
    let scaled = |k: &Int| scaled(workspace, workspace.int(k.clone()), workspace.general_call(shape));
    let claim = |factor: Int| Claim::Within { spec, program, shape, offset: factor.clone(), factor };
    let links = links(workspace, bound.limit, terms)?;
    let absorbed = || {
        let Some((factor, below)) = absorb(workspace, domain, [bound.limit, terms], &links)? else { return Ok(None) };
        let formula = workspace.le(workspace.steps(program, &workspace.parameters(program)), scaled(&factor));
        let prove = || workspace.prove_on(domain, formula, vec![bound.fact.clone(), below]);
        Ok(workspace.with_loops_folded(workspace.add(bound.limit, terms), prove)?.map(|fact| (claim(factor), fact)))
    };
    if let Some(timed) = workspace.within(Effort::NORMAL.ticks, absorbed)? {
        return Ok(Some(timed));
    }
    // A shape such as `n * (n - 1)` is no product of sizes, and is left to arithmetic.
    let constants = workspace.polynomial(bound.limit)?;
    let factor = constants.iter().map(|(_, constant)| constant * constant.signum()).sum::<Int>() * (2 * LEEWAY);
    Ok(in_time(workspace, [spec, program], bound, scaled(&factor), links)?.map(|fact| (claim(factor), fact)))
}

/// Facts that hold each size in a bound below one in a shape, or below one of its factors.
fn links(workspace: &Workspace, limit: Term, shape: Term) -> Result<Vec<Fact>> {
    let is_size = |it| workspace.is_loop(it) && workspace.ty(it) == Type::Int && !is_logarithm(workspace, it);
    let sizes = |term| workspace.subterms_where(&[term], is_size);
    let sums = summands(workspace, shape)?.concat().into_iter().filter(|&factor| sizes(factor).len() > 1);
    let above = sizes(shape).into_iter().chain(sums).unique().collect_vec();
    let mut links = Vec::new();
    for (ours, &theirs) in sizes(limit).into_iter().filter(|ours| !above.contains(ours)).cartesian_product(&above) {
        let scaled = workspace.mul(workspace.int(LEEWAY), theirs);
        let mut link = if is_root(workspace, ours) { root_below(workspace, ours, theirs)? } else { None };
        for above in [theirs, workspace.sub(scaled, workspace.int(1)), workspace.add(scaled, workspace.int(1))] {
            if link.is_none() {
                link = workspace.prove_if_plausible(workspace.le(ours, above), Effort { depth: 1, ..Effort::QUICK })?;
            }
        }
        links.extend(link);
    }
    Ok(links)
}

/// That the program takes at most `limit` steps on the spec's domain.
fn in_time(
    workspace: &Workspace,
    [spec, program]: [FuncId; 2],
    bound: &Bound,
    limit: Term,
    mut facts: Vec<Fact>,
) -> Result<Option<Fact>> {
    let formula = workspace.le(workspace.steps(program, &workspace.parameters(program)), limit);
    facts.push(bound.fact.clone());
    with_logarithms(workspace, &[bound.limit], || workspace.prove_on(workspace.declared_domain(spec), formula, facts))
}
