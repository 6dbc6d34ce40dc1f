//! Proves that a candidate computes its spec, and in how many steps.

use itertools::Itertools;
use specc_kernel::{Claim, Term};
use specc_logic::{Fact, Result};
use specc_program::{Bound, Draft, Hint, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Int, Type};

use super::{Claims, Decided, unknown};
use crate::bounds::with_logarithms;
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
        let agrees = match (self.establish((spec_name, spec), is_right)?, relation) {
            (Ok(fact), Some(relation)) => relation.agreement(&mut self.workspace, fact)?,
            (Ok(fact), None) => fact,
            (Err(status), _) => return Ok(Err(status)),
        };
        let workspace = &mut self.workspace;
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
    let links = links(workspace, bound.limit, workspace.equations(shape)?.value)?;
    // No constant of the proved bound can count for more than all of them together.
    let constants = workspace.polynomial(bound.limit)?;
    let factor: Int = constants.iter().map(|(_, constant)| constant * constant.signum()).sum();
    let factor = if links.is_empty() { factor } else { factor * (2 * LEEWAY) };
    let scaled = workspace.mul(workspace.int(factor.clone()), workspace.general_call(shape));
    let in_time =
        in_time(workspace, [spec, program], bound, workspace.add(scaled, workspace.int(factor.clone())), links)?;
    Ok(in_time.map(|fact| (Claim::Within { spec, program, shape, offset: factor.clone(), factor }, fact)))
}

/// Facts that hold each size in a bound below one in a shape.
fn links(workspace: &Workspace, limit: Term, shape: Term) -> Result<Vec<Fact>> {
    let is_size =
        |it| workspace.callee(it).is_some() && workspace.args(it).iter().all(|&arg| workspace.is_variable(arg));
    let sizes = |term| workspace.subterms_where(&[term], |part| is_size(part) && workspace.ty(part) == Type::Int);
    let mut links = Vec::new();
    for (ours, theirs) in sizes(limit).into_iter().cartesian_product(sizes(shape)).filter(|(a, b)| a != b) {
        let scaled = workspace.mul(workspace.int(LEEWAY), theirs);
        for above in [theirs, workspace.sub(scaled, workspace.int(1)), workspace.add(scaled, workspace.int(1))] {
            if let Some(link) = workspace.prove_if_plausible(workspace.le(ours, above), Effort::QUICK)? {
                links.push(link);
                break;
            }
        }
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
