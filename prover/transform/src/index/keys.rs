//! Finds the integer keys by which a search tests an element, and brings several of them down to one for each tree.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_logic::{Fact, Result};
use specc_program::Decline::IsNot;
use specc_program::{Laws, Outcome, Unfolder, Workspace};
use specc_vm::{Arith, Int, Type};

/// A test that compares a number of the element with a value from elsewhere.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub test: Term,
    pub key: Term,
    /// An equality says `key == value`. Any other test says `key < value`, or its opposite if it `rises`.
    pub value: Term,
    rises: bool,
}

/// For a comparison of integers, how far its right side exceeds its left: the part that depends on the element alone,
/// and the part that does not depend on it.
pub fn sides(workspace: &Workspace, test: Term, element: Term) -> Option<(Term, Term)> {
    let (Op::Le | Op::Eq, &[a, b]) = (workspace.op(test), &*workspace.args(test)) else { return None };
    (workspace.ty(a) == Type::Int).then_some(())?;
    let parts = separated(workspace, workspace.sub(b, a), element)?;
    let (mut own, mut rest) = (workspace.int(0), workspace.int(0));
    for (monomial, factor) in parts {
        match workspace.is_value(monomial) {
            true => rest = factor,
            false => own = workspace.add(own, workspace.mul(workspace.int(workspace.as_int(factor)?), monomial)),
        }
    }
    Some((workspace.tidy(own).ok()?, rest)).filter(|(own, _)| !workspace.is_value(*own))
}

/// An integer as a sum of products: a monomial in the element alone, times a factor without it.
pub fn separated(workspace: &Workspace, term: Term, element: Term) -> Option<Vec<(Term, Term)>> {
    let mut groups: Vec<(Vec<Term>, Polynomial)> = Vec::new();
    for (monomial, coefficient) in workspace.polynomial(term).ok()?.iter() {
        let (own, others) = monomial.iter().partition::<Vec<Term>, _>(|&&atom| workspace.contains(atom, element));
        workspace.variables(&own).iter().all(|&variable| variable == element).then_some(())?;
        let place = groups.iter().position(|(known, _)| *known == own).unwrap_or_else(|| {
            groups.push((own, Polynomial::default()));
            groups.len() - 1
        });
        groups[place].1.add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
    }
    let product = |monomial| workspace.term_of(&Polynomial::monomial(monomial, Int::ONE));
    Some(groups.into_iter().map(|(own, factor)| (product(own), workspace.term_of(&factor))).collect())
}

/// The term or its negation, whichever starts with a positive coefficient.
pub fn upright(workspace: &Workspace, term: Term) -> Result<Term> {
    let is_upright = workspace.polynomial(term)?.iter().next().is_some_and(|(_, factor)| *factor > Int::ZERO);
    workspace.tidy(if is_upright { term } else { workspace.sub(workspace.int(0), term) })
}

/// Whether a term depends both on the element and on something else.
fn is_mixed(workspace: &Workspace, term: Term, element: Term) -> bool {
    workspace.contains(term, element) && workspace.variables(&[term]).len() > 1
}

/// The first test of any kind that relates the element to something else.
pub fn mixed_test(workspace: &Workspace, term: Term, element: Term) -> Option<Term> {
    let mut parts = workspace.subterms(&[term]).into_iter();
    parts.find(|&part| workspace.ty(part) == Type::Bool && is_mixed(workspace, part, element))
}

pub fn comparisons(workspace: &Workspace, share: Term, element: Term) -> Result<Vec<Comparison>> {
    let mut found = Vec::new();
    for test in workspace.subterms(&[share]) {
        let varies = |&(_, rest): &(Term, Term)| !workspace.is_value(rest);
        let Some((own, rest)) = sides(workspace, test, element).filter(varies) else { continue };
        let key = upright(workspace, own)?;
        let value = match key == own {
            true => workspace.sub(workspace.int(0), rest),
            false => workspace.add(rest, workspace.int(u8::from(workspace.op(test) == Op::Le))),
        };
        let rises = key == own && workspace.op(test) == Op::Le;
        found.push(Comparison { test, key, value: workspace.tidy(value)?, rises });
    }
    Ok(found)
}

/// Takes the element out of the choices and the remainders in which it is added to something else.
pub fn with_keys_apart(workspace: &Workspace, share: Term, element: Term) -> Result<Term> {
    let is_mixed = |term| is_mixed(workspace, term, element);
    workspace.transform(share, |part| {
        let choice = workspace.as_ite(part).filter(|_| workspace.ty(part) == Type::Int && is_mixed(part));
        if let Some([test, then, otherwise]) = choice {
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
        let equated = workspace.as_binary(Op::Eq, part);
        Ok(equated.and_then(|[a, b]| by_residue([a, b]).or_else(|| by_residue([b, a]))).unwrap_or(part))
    })
}

pub fn given(workspace: &Workspace, share: Term, outcomes: &[(Term, bool)]) -> Result<Term> {
    let outcomes = outcomes.iter().map(|&(test, holds)| (test, workspace.bool(holds))).collect_vec();
    Unfolder::thorough(workspace).normalise(workspace.replace(share, &outcomes))
}

/// A share that only asks whether several numbers are all equal to others, as `==` on tuples does, asks that of one
/// key for them all. The facts say why that is the same.
pub fn with_joint_key(workspace: &mut Workspace, share: Term, element: Term) -> Result<(Term, Vec<Fact>)> {
    let tests = comparisons(workspace, share, element)?;
    if tests.len() < 2 || tests.iter().any(|comparison| workspace.op(comparison.test) != Op::Eq) {
        return Ok((share, Vec::new()));
    }
    let failures = tests.iter().map(|comparison| given(workspace, share, &[(comparison.test, false)]));
    let failures: Vec<Term> = failures.try_collect()?;
    let Ok(&unequal) = failures.iter().all_equal_value() else { return Ok((share, Vec::new())) };
    let equal = given(workspace, share, &tests.iter().map(|comparison| (comparison.test, true)).collect_vec())?;
    let laws = Laws::load(workspace, specc_stdlib::laws::SEARCH_TREE)?;
    let ([mut key, mut value], mut facts) = ([tests[0].key, tests[0].value], Vec::new());
    let pair = workspace.expression("prelude::pair_key(a, b)", &[key, value], Type::Int)?;
    learn_pairing(workspace, &laws)?;
    for next in &tests[1..] {
        facts.push(laws.instance(workspace, "keys_tell_pairs_apart", &[key, next.key, value, next.value])?);
        [key, value] = [[key, next.key], [value, next.value]].map(|args| workspace.apply(workspace.op(pair), &args));
    }
    workspace.seal_for_now(workspace.called(pair))?;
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
pub fn by_key(workspace: &mut Workspace, share: Term, element: Term) -> Outcome<(Vec<Term>, Vec<Fact>)> {
    let tests = comparisons(workspace, share, element)?;
    let other = tests.iter().find(|other| other.key != tests[0].key);
    let Some(other) = other else { return Ok((vec![share], Vec::new())) };
    let second_key = IsNot(other.test, "about the same key as the search's first test, and a tree has only one key");
    let [a, b] = tests[..] else { return Err(second_key) };
    let (gap, zero) = (workspace.tidy(workspace.sub(a.value, b.value))?, workspace.int(0));
    let (alone, together) = match [a, b].map(|comparison| workspace.op(comparison.test)) {
        [Op::Eq, Op::Eq] => ([a.test, b.test], workspace.and(a.test, b.test)),
        [Op::Le, Op::Le] if workspace.is_value(gap) => {
            let greater = workspace.max(a.key, workspace.tidy(workspace.add(b.key, gap))?);
            ([a, b].map(|comparison| workspace.lt(comparison.key, comparison.value)), workspace.lt(greater, a.value))
        }
        _ => return Err(second_key),
    };
    let at = |first, second| given(workspace, share, &[(a.test, first != a.rises), (b.test, second != b.rises)]);
    let (neither, first, second) = (at(false, false)?, at(true, false)?, at(false, true)?);
    let both = workspace.tidy(workspace.sub(workspace.add(at(true, true)?, neither), workspace.add(first, second)))?;
    let (both, facts) = with_joint_key(workspace, workspace.ite(together, both, zero), element)?;
    let second = workspace.tidy(workspace.sub(second, neither))?;
    Ok((vec![workspace.ite(alone[0], first, neither), workspace.ite(alone[1], second, zero), both], facts))
}
