//! Giving meanings to opaque sorts and functions.

mod common;

use common::*;
use specc_kernel::{Image, Morphism, Op, Rule, Term};
use specc_vm::{Arith, DataId, FuncId, Function, Operand, Type};

const A: Type = Type::Opaque(0);
const LIST_OF_A: Type = Type::Data(DataId(1));
const LIST_OF_BOOL: Type = Type::Data(DataId(2));
/// The constructors of a list, and one more.
const LONGER: Type = Type::Data(DataId(3));

/// Opaque, from `A` to `A`.
const G: FuncId = FuncId(0);
/// `g(g(x))`
const TWICE: FuncId = FuncId(1);
const ADD: FuncId = FuncId(2);
/// `add(add(x, c), c)`
const ADD_TWICE: FuncId = FuncId(3);
/// Opaque, from integers to Booleans.
const TEST: FuncId = FuncId(4);
/// Calls [`TEST`], and has no opaque type.
const CALLS_TEST: FuncId = FuncId(5);
/// Returns true, and requires [`TEST`].
const REQUIRES_TEST: FuncId = FuncId(6);

fn setting() -> Proof {
    let types = vec![
        list(),
        data(&[&[], &[A, LIST_OF_A]]),
        data(&[&[], &[BOOL, LIST_OF_BOOL]]),
        data(&[&[], &[INT, LONGER], &[]]),
    ];
    let functions = vec![
        function(&[A], &[], A, vec![]),
        function(&[A], &[], A, vec![call(0, G, &[r(0)]), tail_call(G, &[r(0)])]),
        function(&[INT, INT], &[], INT, vec![arith(0, r(0), Arith::Add, r(1)), ret(r(0))]),
        function(&[INT, INT], &[], INT, vec![call(0, ADD, &[r(0), r(1)]), tail_call(ADD, &[r(0), r(1)])]),
        function(&[INT], &[], BOOL, vec![]),
        function(&[INT], &[], BOOL, vec![tail_call(TEST, &[r(0)])]),
        Function { requires: Some(TEST), ..function(&[INT], &[], BOOL, vec![ret(Operand::Bool(true))]) },
    ];
    Proof::new(types, functions)
}

/// A generic function, its target and the captures.
type ImageOf<'a> = (FuncId, FuncId, &'a [Term]);

fn rule(types: &[(Type, Type)], functions: &[ImageOf]) -> Rule {
    let images =
        functions.iter().map(|&(generic, target, captures)| Image { generic, target, captures: captures.to_vec() });
    Rule::Specialisation { morphism: Morphism { types: types.to_vec(), functions: images.collect() } }
}

fn about(p: &Proof, term: Term) -> Fact {
    p.by(Rule::Reflexivity { term }, &[])
}

#[test]
fn a_theorem_about_generic_data_carries_over_with_its_hypotheses() {
    let p = setting();
    let generic = p.suppose(p.var(0, LIST_OF_A), p.apply(Op::Construct(DataId(1), 0), &[]));
    let (xs, special) = (p.var(0, LIST), p.by(rule(&[(A, INT), (LIST_OF_A, LIST)], &[]), &[&generic]));
    assert_states(&special, &[(p.eq(xs, p.nil()), true)], xs, p.nil());
}

#[test]
fn types_need_faithful_images() {
    let p = setting();
    let generic = about(&p, p.var(0, LIST_OF_A));
    let cases: &[(&[(Type, Type)], &str)] = &[
        (&[(INT, BOOL)], "fixed meaning"),
        (&[(LIST, LIST)], "fixed meaning"),
        (&[(A, INT)], "generic type has no image"),
        (&[(LIST_OF_A, LIST_OF_A)], "generic type has no image"),
        (&[(A, INT), (LIST_OF_A, INT)], "other constructors"),
        (&[(A, INT), (LIST_OF_A, LONGER)], "other constructors"),
        (&[(A, INT), (LIST_OF_A, LIST_OF_BOOL)], "other constructors"),
        (&[(A, INT), (A, BOOL), (LIST_OF_A, LIST_OF_BOOL)], "other constructors"),
    ];
    for &(types, reason) in cases {
        p.refuses(rule(types, &[]), &[&generic], reason);
    }
}

#[test]
fn sizes_steps_and_halting_do_not_carry_over() {
    let p = setting();
    let x = p.var(0, A);
    for term in [p.apply(Op::Size, &[p.var(0, LIST_OF_A)]), p.apply(Op::Steps(G), &[x]), p.apply(Op::Halts(G), &[x])] {
        let rule = rule(&[(A, INT), (LIST_OF_A, LIST)], &[(G, ADD, &[p.var(1, INT)])]);
        p.refuses(rule, &[&about(&p, term)], "only values carry over");
    }
}

#[test]
fn whatever_reaches_an_opaque_function_needs_an_image() {
    let p = setting();
    let x = p.var(0, INT);
    for f in [TEST, CALLS_TEST, REQUIRES_TEST] {
        p.refuses(rule(&[], &[]), &[&about(&p, p.apply(Op::Value(f), &[x]))], "generic function has no image");
    }
    let fixed = p.apply(Op::Value(ADD_TWICE), &[x, x]);
    assert_states(&p.by(rule(&[], &[]), &[&about(&p, fixed)]), &[], fixed, fixed);
}

#[test]
fn an_image_must_fit_its_function() {
    let p = setting();
    let fact = about(&p, p.int(0));
    let cases: &[(ImageOf, &str)] = &[
        ((ADD, ADD_TWICE, &[]), "fixed meaning"),
        ((G, ADD, &[p.var(0, INT)]), "could be taken for a parameter"),
        ((G, ADD, &[p.add(p.var(0, INT), p.int(1))]), "could be taken for a parameter"),
        ((G, ADD, &[]), "ill-typed"),
        ((G, TEST, &[]), "wrong result type"),
    ];
    for &(image, reason) in cases {
        p.refuses(rule(&[(A, INT)], &[image]), &[&fact], reason);
    }
}

#[test]
fn a_function_with_code_must_halt_and_its_image_must_satisfy_its_equation() {
    let p = setting();
    let (a, x, c) = (p.var(0, A), p.var(0, INT), p.var(1, INT));
    let generic = p.suppose(p.apply(Op::Value(TWICE), &[a]), a);
    let halts = p.halting(TWICE, &[a]);
    let where_it_halts = p.unfold(Op::Value(ADD_TWICE), &[x, c]);
    let equation = p.by(Rule::Cut {}, &[&p.halting(ADD_TWICE, &[x, c]), &where_it_halts]);
    let onto = |target| rule(&[(A, INT)], &[(G, ADD, &[c]), (TWICE, target, &[c])]);

    let special = p.by(onto(ADD_TWICE), &[&generic, &halts, &equation]);
    assert_states(&special, &[(p.eq(equation.left(), x), true)], equation.left(), x);
    p.certificate(&[]).check().unwrap();

    let cases: &[(&[&Fact], &str)] = &[
        (&[&generic], "lacks its two premises"),
        (&[&generic, &halts], "lacks its two premises"),
        (&[&generic, &halts, &equation, &halts], "belongs to no image"),
        (&[&generic, &p.assume(halts.left(), true), &equation], "always to halt"),
        (&[&generic, &p.halting(TWICE, &[p.apply(Op::Value(G), &[a])]), &equation], "always to halt"),
        (&[&generic, &halts, &where_it_halts], "satisfy its equation"),
    ];
    for &(premises, reason) in cases {
        p.refuses(onto(ADD_TWICE), premises, reason);
    }
    p.refuses(onto(ADD), &[&generic, &halts, &equation], "satisfy its equation");
}
