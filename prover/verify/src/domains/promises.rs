//! Works out what the callers of a function without `requires` promise it, for when it does not halt on every input.
//!
//! The loop of a comprehension cannot have a `requires`, and a helper that counts `i` up to `len(xs)` seldom does.

use itertools::{Itertools, chain};
use specc_kernel::{Op, Term};
use specc_logic::{Result, trace};
use specc_program::Workspace;
use specc_solver::{Advice, without_needless};
use specc_vm::{FuncId, Type};

use super::members::{MemberLimits, learn_about_members};
use super::{conditions_of, said_of};
use crate::houdini::{Chains, fronts};
use crate::{Case, Step, weaken};

/// With more numbers than this among its parameters, a function has too many guesses.
const MAX_NUMBERS: usize = 9;

/// Has termination tried again, on the domains that the entry's calls stay within.
pub fn infer_domains(workspace: &mut Workspace, entry: FuncId) -> Result<()> {
    let mut functions = Vec::new();
    for f in workspace.functions.reachable(&[entry]).into_iter().rev() {
        functions.extend((!workspace.is_total(f)?).then_some(f));
    }
    let limits = MemberLimits::needed_by(workspace, &functions)?;
    let conditions: Vec<Term> = functions.iter().map(|&f| conditions_of(workspace, f)).flatten_ok().try_collect()?;
    learn_about_members(workspace, &functions, limits, &conditions)?;
    let mut places = Vec::new();
    for &f in &functions {
        let is_open = f != entry && workspace.domain(f).is_none();
        places.push(if is_open { guesses(workspace, f, &functions, limits)? } else { Vec::new() });
    }
    if places.iter().all(Vec::is_empty) {
        return Ok(());
    }
    let (steps, nothing) = (calls_among(workspace, &functions)?, Case::new(workspace, &[])?);
    weaken(workspace, &nothing, &steps, &mut places)?;

    let measures = likely_measures(workspace, &functions, &steps)?;
    for ((&f, chains), measure) in functions.iter().zip(&places).zip(measures) {
        let facts = without_needless(fronts(chains), |fact, others| nothing.with(others)?.implies(fact))?;
        trace!("promised to {}: {}", workspace.program()[f].name, workspace.show(workspace.all(&facts)));
        workspace.reconsider_halting(f, Advice { domain: Some(workspace.all(&facts)), measure });
    }
    Ok(())
}

/// The calls from one of these functions to another, each with what is known on the way to it.
fn calls_among(workspace: &Workspace, functions: &[FuncId]) -> Result<Vec<Step>> {
    let is_among = |part| workspace.callee(part).is_some_and(|g| functions.contains(&g));
    let mut steps = Vec::new();
    for (from, &f) in functions.iter().enumerate() {
        let (declared, halts) = (conditions_of(workspace, f)?, workspace.equations(f)?.halts);
        let body_halts = workspace.domain(f).map_or(halts, |_| workspace.args(halts)[1]);
        for (call, mut facts) in calls_on_paths(workspace, body_halts, &[])? {
            let Some(to) = functions.iter().position(|&g| workspace.subject(call) == Some(g)) else { continue };
            facts.retain(|&fact| !workspace.any_subterm(fact, is_among));
            let binding = workspace.binding(functions[to], &workspace.args(call));
            steps.push(Step { from: Some(from), to, facts: [&declared[..], &facts].concat(), binding });
        }
    }
    Ok(steps)
}

/// Each call in an equation for halting, with the tests that lead to it.
fn calls_on_paths(workspace: &Workspace, rest: Term, tests: &[Term]) -> Result<Vec<(Term, Vec<Term>)>> {
    workspace.tick(100)?;
    let is_call = |term| matches!(workspace.op(term), Op::Halts(_));
    Ok(match workspace.as_ite(rest) {
        Some([call, onward, _]) if is_call(call) => {
            [vec![(call, tests.to_vec())], calls_on_paths(workspace, onward, tests)?].concat()
        }
        Some([test, then, otherwise]) => {
            let after = |holds| [tests, &[workspace.formula_of((test, holds))]].concat();
            [calls_on_paths(workspace, then, &after(true))?, calls_on_paths(workspace, otherwise, &after(false))?]
                .concat()
        }
        None => Vec::from_iter(is_call(rest).then(|| (rest, tests.to_vec()))),
    })
}

/// Comparisons between the numbers that a function is given, and what any `requires` says of a single value.
fn guesses(workspace: &Workspace, f: FuncId, functions: &[FuncId], limits: Option<MemberLimits>) -> Result<Chains> {
    let is_integer = |term| workspace.ty(term) == Type::Int;
    let takes_data = |call| matches!(*workspace.args(call), [arg] if !is_integer(arg));
    let is_gauge = |part| is_integer(part) && workspace.callee(part).is_some() && takes_data(part);
    let (mut gauges, mut conditions) = (Vec::new(), Vec::new());
    for &g in functions {
        let domain = workspace.simplified(workspace.declared_domain(g))?;
        conditions.extend(workspace.conjuncts(domain));
        gauges.extend(workspace.subterms_where(&[domain, workspace.equations(g)?.value], is_gauge));
    }
    let may_fail =
        |it| workspace.is_partial_selection(it) || workspace.subject(it).is_some_and(|g| functions.contains(&g));
    let about_parameters = |terms: Vec<Term>| {
        let usable = terms.into_iter().filter(|&term| !workspace.any_subterm(term, may_fail));
        let pairs = usable.cartesian_product(workspace.parameters(f));
        pairs.filter_map(|(term, param)| said_of(workspace, term, param)).unique().collect_vec()
    };
    let integers = workspace.parameters(f).into_iter().filter(|&param| is_integer(param));
    let numbers = chain!([workspace.int(0)], integers, about_parameters(gauges)).take(MAX_NUMBERS).collect_vec();
    let mut chains = Chains::new();
    for (&a, &b) in numbers.iter().cartesian_product(&numbers).filter(|(a, b)| a != b) {
        let shifted = (-2..=2).map(|gap| workspace.tidy(workspace.add(b, workspace.int(gap))));
        chains.push(shifted.map_ok(|limit| workspace.le(a, limit)).try_collect()?);
    }
    chains.extend(about_parameters(conditions).into_iter().map(|condition| vec![condition]));
    for (limits, list) in limits.into_iter().cartesian_product(workspace.parameters(f)) {
        chains.extend(limits.guesses(workspace, list, &numbers)?);
    }
    Ok(chains)
}

/// For each function, the differences that its own tests look at, and those that a caller in its group passes on.
fn likely_measures(workspace: &Workspace, functions: &[FuncId], steps: &[Step]) -> Result<Vec<Vec<Term>>> {
    let is_defined = |test| !workspace.any_subterm(test, |part| workspace.is_partial_selection(part));
    let mut measures: Vec<_> =
        functions.iter().map(|&f| workspace.compared_differences(f, is_defined)).try_collect()?;
    for Step { from, to, binding, .. } in steps {
        let passed = binding.iter().filter(|(_, arg)| workspace.is_variable(*arg)).map(|&(param, arg)| (arg, param));
        let (passed, from) = (passed.collect_vec(), from.expect("each call has a caller"));
        let is_passed =
            |it: &&Term| workspace.variables(&[**it]).iter().all(|v| passed.iter().any(|(arg, _)| arg == v));
        if from < *to && workspace.functions.group(functions[from]).contains(&functions[*to]) {
            let inherited = measures[from].iter().filter(is_passed).map(|&term| workspace.replace(term, &passed));
            measures[*to] = inherited.chain(measures[*to].clone()).unique().collect();
        }
    }
    Ok(measures)
}
