//! Brings a share that compares several numbers of an element down to comparisons of one key each.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::Type;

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
        found.push(Comparison { test, key, value: workspace.tidy(value)?, rises: key == own });
    }
    Ok(found)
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
    let apart = [[s, t], [t, s]].map(|ends| laws.instance(workspace, "diagonals_follow_on", &ends));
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
        _ if by_key(workspace, workspace.ite(share, workspace.int(1), workspace.int(0)), element)?.is_some() => {
            return Ok(vec![share]);
        }
        Some([test, then, rest]) if workspace.as_bool(then) == Some(value) => (as_reason(test, true), rest),
        Some([test, rest, otherwise]) if workspace.as_bool(otherwise) == Some(value) => (as_reason(test, false), rest),
        _ => return Ok(vec![share]),
    };
    Ok([vec![first], reasons(workspace, rest, element, value)?].concat())
}

/// An integer share as a sum of shares with one key each. Two keys are both below one value if the greater is, so an
/// interval that holds a point is one that starts before it, less one that also ends before it.
pub fn by_key(workspace: &Workspace, share: Term, element: Term) -> Result<Option<Vec<(Term, Term)>>> {
    let tests = comparisons(workspace, share, element)?;
    if let Ok(key) = tests.iter().map(|comparison| comparison.key).all_equal_value() {
        return Ok(Some(vec![(key, share)]));
    }
    let [a, b] = tests[..] else { return Ok(None) };
    let gap = workspace.tidy(workspace.sub(a.value, b.value))?;
    if !workspace.is_value(gap) || [a, b].iter().any(|comparison| workspace.op(comparison.test) != Op::Le) {
        return Ok(None);
    }
    let below =
        |first: bool, second: bool| given(workspace, share, [(a.test, first != a.rises), (b.test, second != b.rises)]);
    let (neither, first, second) = (below(false, false)?, below(true, false)?, below(false, true)?);
    let both = workspace.sub(workspace.add(below(true, true)?, neither), workspace.add(first, second));
    let greater = workspace.max(a.key, workspace.tidy(workspace.add(b.key, gap))?);
    let part = |key, value, inside, outside| {
        Ok((key, workspace.ite(workspace.lt(key, value), workspace.tidy(inside)?, outside)))
    };
    let zero = workspace.int(0);
    let parts = [
        part(a.key, a.value, first, neither),
        part(b.key, b.value, workspace.sub(second, neither), zero),
        part(greater, a.value, both, zero),
    ];
    parts.into_iter().collect::<Result<_>>().map(Some)
}
