//! Brings a share that compares several numbers of an element down to comparisons of one key each.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, Int, Type};

use super::question::{sides, upright};
use crate::derive::unfolder::Unfolder;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Laws, Workspace};

/// A test that compares a number of the element with a value from elsewhere.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub test: Term,
    pub key: Term,
    /// An equality says `key == value`. Any other test says `key < value`, or its opposite if it `rises`.
    pub value: Term,
    rises: bool,
}

pub fn comparisons(workspace: &Workspace, share: Term, element: Term) -> Result<Vec<Comparison>> {
    let mut found = Vec::new();
    for test in workspace.subterms(&[share]) {
        let Some((own, rest)) = sides(workspace, test, element).filter(|&(_, rest)| !workspace.is_value(rest)) else {
            continue;
        };
        let key = upright(workspace, own)?;
        let value = match key == own {
            true => workspace.sub(workspace.int(0), rest),
            false => workspace.add(rest, workspace.int(u8::from(workspace.op(test) == Op::Le))),
        };
        found.push(Comparison {
            test,
            key,
            value: workspace.tidy(value)?,
            rises: key == own && workspace.op(test) == Op::Le,
        });
    }
    Ok(found)
}

/// Takes the element out of the choices and the remainders in which it is added to something else.
pub fn with_keys_apart(workspace: &Workspace, share: Term, element: Term) -> Result<Term> {
    let is_mixed = |term| workspace.contains(term, element) && workspace.variables(&[term]).len() > 1;
    workspace.transform(share, |part| {
        if let Some([test, then, otherwise]) =
            workspace.as_ite(part).filter(|_| workspace.ty(part) == Type::Int && is_mixed(part))
        {
            let gap = workspace.tidy(workspace.sub(then, otherwise))?;
            let choice = workspace.ite(test, gap, workspace.int(0));
            return Ok(if workspace.contains(choice, element) { part } else { workspace.add(otherwise, choice) });
        }
        let by_residue = |[remainder, residue]: [Term; 2]| {
            let [sum, modulus] =
                workspace.as_binary(Op::Arith(Arith::Rem), remainder).filter(|_| is_mixed(remainder))?;
            (Int::ZERO..workspace.as_int(modulus)?).contains(&workspace.as_int(residue)?).then_some(())?;
            let (own, rest) = sides(workspace, workspace.le(residue, sum), element)?;
            let wanted = workspace.tidy(workspace.sub(workspace.int(0), rest)).ok()?;
            Some(workspace.eq(workspace.remainder(own, modulus), workspace.remainder(wanted, modulus)))
        };
        Ok(workspace
            .as_binary(Op::Eq, part)
            .and_then(|[a, b]| by_residue([a, b]).or_else(|| by_residue([b, a])))
            .unwrap_or(part))
    })
}

fn given(workspace: &Workspace, share: Term, outcomes: impl IntoIterator<Item = (Term, bool)>) -> Result<Term> {
    let outcomes = outcomes.into_iter().map(|(test, holds)| (test, workspace.bool(holds))).collect_vec();
    Unfolder::thorough(workspace).normalise(workspace.replace(share, &outcomes))
}

/// A share that only asks whether several numbers are all equal to others, as `==` on tuples does, asks that of one
/// key for them all. The facts say why that is the same.
pub fn with_joint_key(workspace: &mut Workspace, share: Term, element: Term) -> Result<(Term, Vec<Fact>)> {
    let tests = comparisons(workspace, share, element)?;
    if tests.len() < 2 || tests.iter().any(|comparison| workspace.op(comparison.test) != Op::Eq) {
        return Ok((share, Vec::new()));
    }
    let failures = tests.iter().map(|comparison| given(workspace, share, [(comparison.test, false)]));
    let Ok(unequal) = failures.collect::<Result<Vec<_>>>()?.into_iter().all_equal_value() else {
        return Ok((share, Vec::new()));
    };
    let equal = given(workspace, share, tests.iter().map(|comparison| (comparison.test, true)))?;
    let laws = Laws::load(workspace, specc_stdlib::laws::SEARCH_TREE)?;
    let ([mut key, mut value], mut facts) = ([tests[0].key, tests[0].value], Vec::new());
    let pair = workspace.expression("prelude::pair_key(a, b)", &[key, value], Type::Int)?;
    learn_pairing(workspace, &laws)?;
    for next in &tests[1..] {
        facts.push(laws.instance(workspace, "keys_tell_pairs_apart", &[key, next.key, value, next.value])?);
        [key, value] = [[key, next.key], [value, next.value]].map(|args| workspace.apply(workspace.op(pair), &args));
    }
    workspace.seal_for_now(workspace.callee(pair).expect("it is a call"))?;
    Ok((workspace.ite(workspace.eq(key, value), equal, unequal), facts))
}

/// Proves that pairs have keys of their own: of two diagonals, the later starts beyond the end of the earlier.
fn learn_pairing(workspace: &Workspace, laws: &Laws) -> Result<()> {
    let [s, _, t, _] = workspace.parameters(laws.function("places_differ"))[..] else { unreachable!("it has four") };
    let apart = [[s, t], [t, s]].map(|[earlier, later]| {
        let next = workspace.add(earlier, workspace.int(1));
        laws.instance(workspace, "naturals_multiply", &[workspace.sub(later, next), workspace.add(later, next)])
    });
    laws.prove_from(workspace, "places_differ", apart.into_iter().try_collect()?)?;
    let keys = workspace.args(workspace.args(laws.formula("keys_tell_pairs_apart"))[0]);
    let places = keys.iter().map(|&key| workspace.body_at(key)).collect::<Result<Vec<_>>>()?;
    let differ =
        laws.instance(workspace, "places_differ", &[workspace.args(places[0]), workspace.args(places[1])].concat())?;
    workspace.with_sealed(&places[..1], || laws.prove_from(workspace, "keys_tell_pairs_apart", vec![differ]))
}

/// Tests on one key each, such that a share has a value just where one of them does.
pub fn reasons(workspace: &Workspace, share: Term, element: Term, value: bool) -> Result<Vec<Term>> {
    let as_reason = |test, holds| if holds == value { test } else { workspace.not(test) };
    let (first, rest) = match workspace.as_ite(share) {
        _ if comparisons(workspace, share, element)?.iter().map(|comparison| comparison.key).all_equal() => {
            return Ok(vec![share]);
        }
        Some([test, then, rest]) if workspace.as_bool(then) == Some(value) => (as_reason(test, true), rest),
        Some([test, rest, otherwise]) if workspace.as_bool(otherwise) == Some(value) => (as_reason(test, false), rest),
        _ => return Ok(vec![share]),
    };
    Ok([vec![first], reasons(workspace, rest, element, value)?].concat())
}

/// An integer share as a sum of shares with one key each, and the facts that this rests on.
///
/// Of two tests, each counts by itself, and what is left counts where both hold. Two keys are both below one value if
/// the greater is, so an interval that holds a point is one that starts before it, less one that also ends before it.
pub fn by_key(workspace: &mut Workspace, share: Term, element: Term) -> Result<Option<(Vec<Term>, Vec<Fact>)>> {
    let tests = comparisons(workspace, share, element)?;
    if tests.iter().map(|comparison| comparison.key).all_equal() {
        return Ok(Some((vec![share], Vec::new())));
    }
    let [a, b] = tests[..] else { return Ok(None) };
    let (gap, zero) = (workspace.tidy(workspace.sub(a.value, b.value))?, workspace.int(0));
    let (alone, together) = match [a, b].map(|comparison| workspace.op(comparison.test)) {
        [Op::Eq, Op::Eq] => ([a.test, b.test], workspace.and(a.test, b.test)),
        [Op::Le, Op::Le] if workspace.is_value(gap) => {
            let greater = workspace.max(a.key, workspace.tidy(workspace.add(b.key, gap))?);
            ([a, b].map(|comparison| workspace.lt(comparison.key, comparison.value)), workspace.lt(greater, a.value))
        }
        _ => return Ok(None),
    };
    let at =
        |first: bool, second: bool| given(workspace, share, [(a.test, first != a.rises), (b.test, second != b.rises)]);
    let (neither, first, second) = (at(false, false)?, at(true, false)?, at(false, true)?);
    let both = workspace.tidy(workspace.sub(workspace.add(at(true, true)?, neither), workspace.add(first, second)))?;
    let (both, facts) = with_joint_key(workspace, workspace.ite(together, both, zero), element)?;
    let second = workspace.tidy(workspace.sub(second, neither))?;
    Ok(Some((vec![workspace.ite(alone[0], first, neither), workspace.ite(alone[1], second, zero), both], facts)))
}
