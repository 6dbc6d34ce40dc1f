//! Tells from its code what a function in a bound measures: a count of parts, a depth, a magnitude, a root or a log.

use std::sync::LazyLock;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::{Compiled, Module};
use specc_logic::{Logic, Result};
use specc_vm::{FuncId, Int, Type};

static NUMERIC: LazyLock<Compiled> = LazyLock::new(|| {
    let prelude = Module::parse_standalone("prelude", "");
    prelude.and_then(|prelude| prelude.compile(&["log2", "pow", "isqrt"])).expect("the prelude has these")
});

/// The term with each call replaced by its body, unless that recurses or is a constant.
pub fn with_only_loops(logic: &Logic, term: Term) -> Result<Term> {
    logic.transform(term, |part| match logic.callee(part) {
        Some(f) if !logic.functions.is_recursive(f) && !logic.args(part).is_empty() => {
            logic.tick(1_000)?;
            Ok(logic.at(with_only_loops(logic, logic.equations(f)?.value)?, f, &logic.args(part)))
        }
        _ => Ok(part),
    })
}

pub fn as_logarithm(logic: &Logic, term: Term) -> Option<Term> {
    calls_prelude(logic, term, 0).then(|| logic.args(term)[0])
}

pub fn as_power(logic: &Logic, term: Term) -> Option<[Term; 2]> {
    calls_prelude(logic, term, 1).then(|| logic.operands(term))
}

pub fn as_root(logic: &Logic, term: Term) -> Option<Term> {
    calls_prelude(logic, term, 2).then(|| logic.args(term)[0])
}

fn calls_prelude(logic: &Logic, term: Term, entry: usize) -> bool {
    let Compiled { program, entries, .. } = &*NUMERIC;
    logic.callee(term).is_some_and(|f| program.same_code(entries[entry], logic.program(), f))
}

/// Whether a function visits each part of a value at most once, and adds a constant for it.
pub fn counts_parts(logic: &Logic, f: FuncId) -> bool {
    logic.functions.reachable(&[f]).into_iter().all(|counter| {
        let (&[data], Ok(equations)) = (&logic.parameters(counter)[..], logic.equations(counter)) else {
            return false;
        };
        let is_field = |&part: &Term| matches!(logic.op(part), Op::Field(..)) && logic.args(part)[0] == data;
        let visits_once = |calls: Vec<Term>| {
            calls.iter().all(|&call| logic.callee(call).is_some() && logic.args(call).iter().all(is_field))
                && calls.iter().map(|&call| logic.args(call)).all_unique()
        };
        logic.ty(data) != Type::Int
            && outcomes(logic, equations.value).into_iter().all(|it| summands(logic, it).is_some_and(visits_once))
    })
}

/// Whether the term is a number that comes from the elements of a list, as `sum(xs)` does, or a running total.
pub fn is_magnitude(logic: &Logic, term: Term) -> Result<bool> {
    let Some(f) = logic.callee(term).filter(|&f| logic.functions.is_recursive(f) && !counts_parts(logic, f)) else {
        return Ok(false);
    };
    let recurses = |part| logic.callee(part).is_some_and(|g| logic.functions.group(f).contains(&g));
    let outcomes = outcomes(logic, logic.equations(f)?.value);
    let (onward, last): (Vec<_>, Vec<_>) = outcomes.into_iter().partition(|&it| logic.any_subterm(it, recurses));
    // A function that counts steps has at least one for its last call, or adds that before it looks.
    let counts_steps = |&outcome: &Term| logic.polynomial(outcome).is_ok_and(|it| it.coefficient(&[]) > Int::ZERO);
    if logic.ty(term) != Type::Int || last.is_empty() || last.iter().any(counts_steps) {
        return Ok(false);
    }
    let is_list = |&arg: &Term| logic.selected_from(arg).is_some() && logic.is_list(logic.ty(arg));
    let args = logic.args(term);
    let folds_list = args.iter().any(is_list) && args.iter().all(|arg| is_list(arg) || logic.is_value(*arg));
    let adds_stride = |&outcome: &Term| -> bool {
        let Ok(sum) = logic.polynomial(outcome) else { return false };
        let (calls, strides): (Vec<_>, Vec<_>) =
            logic.atoms(&sum).into_iter().partition(|&atom| logic.any_subterm(atom, recurses));
        matches!(calls[..], [call] if recurses(call) && sum.coefficient(&[call]) == Int::ONE) && !strides.is_empty()
    };
    Ok(folds_list || onward.iter().all(adds_stride))
}

/// If the term is the depth of a tree along one path, by how much the tree's side grows with each level: a
/// quadtree's side doubles, as does that of a list in halves.
pub fn side_of(logic: &Logic, term: Term) -> Option<u32> {
    let (true, &[tree]) = (logic.is_loop(term), &*logic.args(term)) else { return None };
    let f = logic.called(term);
    let parts = logic.as_blocks(logic.ty(tree))?.1 as u32;
    let adds_one = |outcome| logic.polynomial(outcome).is_ok_and(|it| it.coefficient(&[]) == Int::ONE);
    let descends = |outcome| match summands(logic, outcome).as_deref() {
        Some(&[call]) => logic.callee(call) == Some(f) && adds_one(outcome),
        other => other == Some(&[]),
    };
    outcomes(logic, logic.equations(f).ok()?.value).into_iter().all(descends).then_some(())?;
    (2..=parts).find(|side| side.pow(parts.ilog(*side)) == parts)
}

/// What a term can come to, by the branches of its outermost choices.
fn outcomes(logic: &Logic, term: Term) -> Vec<Term> {
    let (mut terms, mut next) = (vec![term], 0);
    while let Some(&term) = terms.get(next) {
        let branches = logic.as_ite(term).into_iter().flat_map(|[_, a, b]| [a, b]);
        terms = terms.into_iter().chain(branches).unique().collect();
        next += 1;
    }
    terms.into_iter().filter(|&term| logic.as_ite(term).is_none()).collect()
}

/// The terms that a sum adds to a constant, if it has each just once.
fn summands(logic: &Logic, sum: Term) -> Option<Vec<Term>> {
    let sum = (logic.ty(sum) == Type::Int).then(|| logic.polynomial(sum).ok())??;
    let varying = sum.iter().filter(|(monomial, _)| !monomial.is_empty());
    varying.map(|(monomial, factor)| (monomial.len() == 1 && *factor == Int::ONE).then(|| monomial[0])).collect()
}
