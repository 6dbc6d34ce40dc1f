//! Terms, and the rules of equality, hypotheses and constructors.

mod common;

use common::*;
use specc_kernel::{Op, Rule, Term, Theory};
use specc_vm::{Arith, DataId, FuncId, Program, Type};

fn setting() -> (Proof, [Term; 3]) {
    let p = Proof::new(vec![list()], vec![length(FuncId(0), LIST)]);
    let variables = [0, 1, 2].map(|index| p.var(index, INT));
    (p, variables)
}

#[test]
fn a_type_with_no_finite_value_is_refused() {
    let other = Type::Data(DataId(1));
    for types in [vec![data(&[])], vec![data(&[&[INT, LIST]])], vec![data(&[&[other]]), data(&[&[LIST]])]] {
        let program = Program { types, functions: vec![] };
        assert_rejected(Theory::new(program.clone(), 100).map(drop), "no finite value");
        assert_rejected(Theory::new(Program::default(), 100).unwrap().import(&program), "no finite value");
    }
}

#[test]
fn ill_typed_terms_cannot_be_built() {
    let (p, [x, ..]) = setting();
    let (yes, nil) = (p.bool(true), p.nil());
    let cases: &[(Op, &[Term])] = &[
        (Op::Var(0, Type::Data(DataId(1))), &[]),
        (Op::Var(0, INT), &[x]),
        (Op::Ite, &[x, x, x]),
        (Op::Ite, &[yes, x, nil]),
        (Op::Eq, &[x, yes]),
        (Op::Le, &[yes, yes]),
        (Op::Arith(Arith::Add), &[x, nil]),
        (Op::Construct(DataId(0), 1), &[nil, x]),
        (Op::Construct(DataId(0), 2), &[]),
        (Op::Is(2), &[nil]),
        (Op::Is(0), &[x]),
        (Op::Field(1, 2), &[nil]),
        (Op::Size, &[x]),
        (Op::Value(FuncId(0)), &[x]),
        (Op::Steps(FuncId(0)), &[]),
        (Op::Halts(FuncId(1)), &[nil]),
    ];
    for &(op, args) in cases {
        assert_rejected(p.try_apply(op, args), "ill-typed");
    }
}

#[test]
fn a_theorem_belongs_to_one_theory() {
    let ((p, [x, ..]), (other, _)) = (setting(), setting());
    let fact = p.by(Rule::Reflexivity { term: x }, &[]);
    assert_states(&fact, &[], x, x);
    other.refuses(Rule::Symmetry {}, &[&fact], "another theory");
}

#[test]
fn a_rule_takes_its_own_number_of_premises() {
    let (p, [x, y, _]) = setting();
    let fact = p.suppose(x, y);
    p.refuses(Rule::Reflexivity { term: x }, &[&fact], "another number of premises");
    p.refuses(Rule::Transitivity {}, &[&fact], "another number of premises");
    p.refuses(Rule::Specialisation { morphism: Default::default() }, &[], "another number of premises");
}

#[test]
fn symmetry_and_transitivity() {
    let (p, [x, y, z]) = setting();
    let (first, second) = (p.suppose(x, y), p.suppose(y, z));
    assert_states(&p.flip(&p.chain(&first, &second)), &[(p.eq(x, y), true), (p.eq(y, z), true)], z, x);
    p.refuses(Rule::Transitivity {}, &[&second, &first], "do not meet");
}

#[test]
fn congruence_rewrites_arguments_in_order() {
    let (p, [x, y, z]) = setting();
    let (first, second) = (p.suppose(x, y), p.suppose(y, z));
    let once = p.by(Rule::Congruence { term: p.add(x, x) }, &[&first]);
    assert_states(&once, first.hypotheses(), p.add(x, x), p.add(y, x));
    assert_eq!(p.by(Rule::Congruence { term: p.add(x, y) }, &[&first, &second]).right(), p.add(y, z));
    p.refuses(Rule::Congruence { term: p.add(x, y) }, &[&second, &first], "rewrites no argument");
    p.refuses(Rule::Congruence { term: x }, &[&first], "rewrites no argument");
}

#[test]
fn reflection_needs_an_affirmed_equality() {
    let (p, [x, y, _]) = setting();
    assert_states(&p.suppose(x, y), &[(p.eq(x, y), true)], x, y);
    for premise in [p.assume(p.eq(x, y), false), p.assume(p.le(x, y), true), p.suppose(p.eq(x, y), p.var(0, BOOL))] {
        p.refuses(Rule::Reflection {}, &[&premise], "does not affirm an equality");
    }
}

#[test]
fn only_formulas_are_assumed() {
    let (p, [x, y, _]) = setting();
    assert_states(&p.assume(p.le(x, y), false), &[(p.le(x, y), false)], p.le(x, y), p.bool(false));
    p.refuses(Rule::Assumption { literal: (x, true) }, &[], "not a formula");
}

#[test]
fn cut_trades_one_hypothesis_for_those_of_its_proof() {
    let (p, [x, y, _]) = setting();
    let (claim, user) = (p.eq(x, y), p.suppose(x, y));
    let lemma = p.suppose(claim, p.bool(true));
    assert_states(&p.by(Rule::Cut {}, &[&lemma, &user]), lemma.hypotheses(), x, y);
    assert_states(&p.by(Rule::Cut {}, &[&p.assume(claim, false), &user]), &[(claim, false), (claim, true)], x, y);
    p.refuses(Rule::Cut {}, &[&user, &user], "neither affirms nor denies");
}

#[test]
fn contradiction_discharges_only_the_opposite() {
    let (p, [x, y, _]) = setting();
    let (claim, yes, no) = (p.le(x, y), p.bool(true), p.bool(false));
    let absurd = p.chain(&p.flip(&p.assume(claim, true)), &p.assume(claim, false));
    assert_states(&p.by(Rule::Contradiction { literal: (claim, true) }, &[&absurd]), &[(claim, true)], claim, yes);
    assert_states(&p.by(Rule::Contradiction { literal: (no, true) }, &[&absurd]), absurd.hypotheses(), no, yes);
    p.refuses(Rule::Contradiction { literal: (x, true) }, &[&absurd], "not a formula");
    for premise in [p.assume(claim, false), p.assume(yes, true)] {
        p.refuses(Rule::Contradiction { literal: (claim, true) }, &[&premise], "not a contradiction");
    }
}

#[test]
fn an_instance_replaces_variables_at_once_and_everywhere() {
    let (p, [x, y, _]) = setting();
    let fact = p.suppose(x, y);
    assert_states(&p.by(Rule::Instance { substitution: vec![(x, y), (y, x)] }, &[&fact]), &[(p.eq(y, x), true)], y, x);
    p.refuses(Rule::Instance { substitution: vec![(p.int(0), x)] }, &[&fact], "only a variable");
    p.refuses(Rule::Instance { substitution: vec![(x, p.nil())] }, &[&fact], "changes a type");
}

#[test]
fn reduction_computes_at_the_head() {
    let (p, [x, y, _]) = setting();
    let (yes, no, nil, xs) = (p.bool(true), p.bool(false), p.nil(), p.var(0, LIST));
    let on = |op, term| p.apply(op, &[term]);
    let divide = |op, a: i64, b: i64| p.apply(Op::Arith(op), &[p.int(a), p.int(b)]);
    for (term, reduct) in [
        (p.ite(yes, x, y), x),
        (p.ite(no, x, y), y),
        (p.ite(p.le(x, y), x, x), x),
        (p.eq(x, x), yes),
        (p.eq(p.int(1), p.int(2)), no),
        (p.eq(yes, no), no),
        (p.eq(nil, p.cons(x, xs)), no),
        (p.eq(p.cons(x, xs), p.cons(y, nil)), p.and(p.eq(x, y), p.eq(xs, nil))),
        (p.le(p.int(2), p.int(2)), yes),
        (p.le(p.int(3), p.int(2)), no),
        (divide(Arith::Div, -7, 2), p.int(-4)),
        (divide(Arith::Rem, -7, -2), p.int(1)),
        (divide(Arith::Div, 7, 0), p.int(0)),
        (divide(Arith::Rem, 7, 0), p.int(7)),
        (on(Op::Is(0), nil), yes),
        (on(Op::Is(1), nil), no),
        (on(Op::Field(1, 1), p.cons(x, xs)), xs),
        (on(Op::Size, p.cons(x, xs)), p.add(p.int(1), on(Op::Size, xs))),
    ] {
        assert_states(&p.by(Rule::Reduction { term }, &[]), &[], term, reduct);
    }
    for term in [
        p.ite(p.le(x, y), x, y),
        p.eq(x, y),
        p.eq(x, p.int(0)),
        p.eq(xs, nil),
        p.le(x, p.int(0)),
        p.apply(Op::Arith(Arith::Div), &[x, x]),
        on(Op::Is(0), xs),
        on(Op::Field(1, 0), nil),
        on(Op::Size, xs),
    ] {
        p.refuses(Rule::Reduction { term }, &[], "does not reduce");
    }
}

#[test]
fn exhaustion_lists_the_constructors() {
    let (p, [x, ..]) = setting();
    let xs = p.var(0, LIST);
    let [is_nil, head, tail] = [Op::Is(0), Op::Field(1, 0), Op::Field(1, 1)].map(|op| p.apply(op, &[xs]));
    assert_states(&p.by(Rule::Exhaustion { term: xs }, &[]), &[], xs, p.ite(is_nil, p.nil(), p.cons(head, tail)));
    for term in [x, p.var(0, Type::Opaque(0))] {
        p.refuses(Rule::Exhaustion { term }, &[], "not of a data type");
    }
}
