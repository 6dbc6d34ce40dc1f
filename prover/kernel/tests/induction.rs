//! Well-founded induction.

mod common;

use common::*;
use specc_kernel::{Appeal, Goal, Op, Rule, Term};
use specc_vm::FuncId;

const LENGTH: FuncId = FuncId(0);

fn setting() -> Proof {
    Proof::new(vec![list()], vec![length(LENGTH, LIST)])
}

fn goal(formula: Term, measure: &[Term], appeals: &[(u32, Term, Term)]) -> Goal {
    let appeals = appeals.iter().map(|&(goal, from, to)| Appeal { goal, substitution: vec![(from, to)] });
    Goal { formula, measure: measure.to_vec(), appeals: appeals.collect() }
}

/// The goal that `length` halts, and its proof from the hypothesis about the tail.
fn length_halts(p: &Proof) -> (Goal, Fact) {
    let xs = p.var(0, LIST);
    let [is_nil, tail, size] = [Op::Is(0), Op::Field(1, 1), Op::Size].map(|op| p.apply(op, &[xs]));
    let unfolded = p.unfold(Op::Halts(LENGTH), &[xs]);
    let goal = goal(unfolded.left(), &[size], &[(0, xs, tail)]);
    let hypothesis = p.assume(p.induction_hypothesis(&goal, &goal, &[(xs, tail)]).unwrap(), true);

    let is_cons = p.assume(is_nil, false);
    let cases = p.by(Rule::Exhaustion { term: xs }, &[]);
    let split = p.chain(&cases, &p.simplify(cases.right(), &[&is_cons]));
    let split_size = p.by(Rule::Congruence { term: size }, &[&split]);
    let one_more = p.chain(&split_size, &p.simplify(split_size.right(), &[]));
    let falls = p.linear((p.le(size, p.apply(Op::Size, &[tail])), false), &[(1, &one_more)]);
    let natural = p.by(Rule::Natural { term: size }, &[]);
    let tail_halts = p.chain(&p.flip(&p.simplify(hypothesis.left(), &[&falls, &natural])), &hypothesis);

    let base = p.show(goal.formula, &[&unfolded, &p.assume(is_nil, true)]);
    let step = p.show(goal.formula, &[&unfolded, &is_cons, &tail_halts]);
    (goal, p.by_cases(is_nil, &base, &step))
}

#[test]
fn structural_recursion_halts() {
    let p = setting();
    let (goal, premise) = length_halts(&p);
    let halts = goal.formula;
    let fact = p.by(Rule::Induction { goals: vec![goal] }, &[&premise]);
    assert_states(&fact, &[], halts, p.bool(true));
    p.certificate(&[]).check().unwrap();
}

#[test]
fn goals_may_appeal_to_each_other() {
    let p = setting();
    let (first, premise) = length_halts(&p);
    let second = Goal { appeals: vec![Appeal { goal: 1, ..first.appeals[0].clone() }], ..first.clone() };
    let both = p.and(first.formula, first.formula);
    let fact = p.by(Rule::Induction { goals: vec![second, first] }, &[&premise, &premise]);
    assert_states(&fact, &[], both, p.bool(true));
}

#[test]
fn a_premise_may_assume_only_what_is_granted() {
    let p = setting();
    let (good, premise) = length_halts(&p);
    let hypothesis = premise.hypotheses()[0].0;
    let denying = p.by(Rule::Cut {}, &[&p.assume(hypothesis, false), &premise]);
    for (goal, premise) in [
        (Goal { appeals: vec![], ..good.clone() }, &premise),
        (Goal { measure: vec![p.int(0)], ..good.clone() }, &premise),
        (good.clone(), &p.assume(good.formula, true)),
        (good.clone(), &denying),
    ] {
        p.refuses(Rule::Induction { goals: vec![goal] }, &[premise], "assumes more than induction grants");
    }
}

#[test]
fn goals_must_be_well_formed() {
    let p = setting();
    let (x, yes) = (p.var(0, INT), p.bool(true));
    let truth = p.by(Rule::Reflexivity { term: yes }, &[]);
    for (goals, premises, reason) in [
        (vec![goal(yes, &[], &[]), goal(p.bool(false), &[], &[])], 1, "each goal needs one premise"),
        (vec![goal(p.bool(false), &[], &[])], 1, "does not prove its goal"),
        (vec![goal(yes, &[x], &[]), goal(yes, &[x, x], &[])], 2, "differ in length"),
        (vec![goal(yes, &[p.nil()], &[])], 1, "not an integer"),
        (vec![goal(yes, &[x], &[(1, x, x)])], 1, "names no goal"),
        (vec![goal(yes, &[x], &[(0, p.int(1), x)])], 1, "only a variable"),
        (vec![goal(yes, &[x], &[(0, x, yes)])], 1, "changes a type"),
    ] {
        p.refuses(Rule::Induction { goals }, &vec![&truth; premises], reason);
    }
    let denial = p.by(Rule::Reflexivity { term: p.bool(false) }, &[]);
    p.refuses(Rule::Induction { goals: vec![goal(p.bool(false), &[], &[])] }, &[&denial], "does not prove its goal");
}

#[test]
fn a_measure_falls_only_from_what_is_not_negative() {
    let p = setting();
    let cases: &[(&[i64], &[i64], bool)] = &[
        (&[], &[], false),
        (&[-9], &[0], true),
        (&[3], &[3], false),
        (&[-2], &[-1], false),
        (&[0, 9], &[1, 0], true),
        (&[1, 0], &[1, 1], true),
        (&[-2, 0], &[-1, 1], true),
        (&[2, 0], &[1, 1], false),
        (&[-2, 1], &[-1, 1], false),
        (&[1, -2], &[1, -1], false),
    ];
    for &(after, before, expected) in cases {
        let terms = |places: &[i64]| places.iter().map(|&place| p.int(place)).collect::<Vec<_>>();
        let verdict = p.simplify(p.precedes(&terms(after), &terms(before)), &[]).right();
        assert_eq!(p.as_bool(verdict), Some(expected), "{after:?} before {before:?}");
    }
}
