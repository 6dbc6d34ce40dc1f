//! Unfolding, halting and evaluation.

mod common;

use common::*;
use specc_kernel::{Op, Rule};
use specc_vm::{Arith, Compare, FuncId, Function, Instr, Int, Reg};

/// `f(n) = f(n) + 1`
const PARADOX: FuncId = FuncId(0);
/// Calls [`PARADOX`] and returns 0.
const CARELESS: FuncId = FuncId(1);
const IS_NATURAL: FuncId = FuncId(2);
/// The identity, which requires [`IS_NATURAL`].
const GUARDED: FuncId = FuncId(3);
/// Calls [`GUARDED`] and returns 0.
const CALLER: FuncId = FuncId(4);
const OPAQUE: FuncId = FuncId(5);
const SQUARE: FuncId = FuncId(6);
/// A list of `n` zeros.
const ZEROS: FuncId = FuncId(7);
/// Returns true, and is its own `requires`.
const CIRCULAR: FuncId = FuncId(8);

fn setting() -> Proof {
    let on_int = |code| function(&[INT], &[], INT, code);
    let zeros = vec![
        compare(1, r(0), Compare::Le, n(0)),
        Instr::Construct { dst: Reg(2), tag: 0, fields: vec![] },
        unless(1, 4),
        ret(r(2)),
        arith(0, r(0), Arith::Sub, n(1)),
        call(2, ZEROS, &[r(0)]),
        Instr::Construct { dst: Reg(2), tag: 1, fields: vec![n(0), r(2)] },
        ret(r(2)),
    ];
    let functions = vec![
        on_int(vec![call(0, PARADOX, &[r(0)]), arith(0, r(0), Arith::Add, n(1)), ret(r(0))]),
        on_int(vec![call(0, PARADOX, &[r(0)]), ret(n(0))]),
        function(&[INT], &[BOOL], BOOL, vec![compare(1, n(0), Compare::Le, r(0)), ret(r(1))]),
        Function { requires: Some(IS_NATURAL), ..on_int(vec![ret(r(0))]) },
        on_int(vec![call(0, GUARDED, &[r(0)]), ret(n(0))]),
        on_int(vec![]),
        on_int(vec![arith(0, r(0), Arith::Mul, r(0)), ret(r(0))]),
        function(&[INT], &[BOOL, LIST], LIST, zeros),
        Function { requires: Some(CIRCULAR), ..function(&[BOOL], &[], BOOL, vec![ret(r(0))]) },
    ];
    Proof::new(vec![list()], functions)
}

#[test]
fn value_and_steps_unfold_only_where_the_call_halts() {
    let p = setting();
    let y = p.var(1, INT);
    let [value, steps, halts] = [Op::Value, Op::Steps, Op::Halts].map(|op| p.apply(op(SQUARE), &[y]));
    assert_states(&p.unfold(Op::Value(SQUARE), &[y]), &[(halts, true)], value, p.mul(y, y));
    assert_states(&p.unfold(Op::Steps(SQUARE), &[y]), &[(halts, true)], steps, p.int(2));
    assert_states(&p.unfold(Op::Halts(SQUARE), &[y]), &[], halts, p.bool(true));
    p.refuses(Rule::Unfolding { call: y }, &[], "not a call");
}

#[test]
fn an_opaque_function_halts_and_nothing_more_is_known() {
    let p = setting();
    let [value, steps, halts] = [Op::Value, Op::Steps, Op::Halts].map(|op| p.apply(op(OPAQUE), &[p.int(0)]));
    assert_states(&p.by(Rule::Unfolding { call: halts }, &[]), &[], halts, p.bool(true));
    for call in [value, steps] {
        p.refuses(Rule::Unfolding { call }, &[], "has no equation");
        p.refuses(Rule::Evaluation { call, fuel: 10 }, &[], "does not finish");
    }
}

#[test]
fn a_paradoxical_equation_shows_only_that_its_function_never_halts() {
    let p = setting();
    let x = p.var(0, INT);
    let halts = p.apply(Op::Halts(PARADOX), &[x]);
    let absurd = p.by(Rule::Combination { weights: vec![Int::ONE] }, &[&p.unfold(Op::Value(PARADOX), &[x])]);
    assert_states(&absurd, &[(halts, true)], p.bool(true), p.bool(false));
    assert_states(&p.by(Rule::Contradiction { literal: (halts, false) }, &[&absurd]), &[], halts, p.bool(false));
    assert_states(&p.unfold(Op::Halts(PARADOX), &[x]), &[], halts, halts);
    p.refuses(Rule::Evaluation { call: p.apply(Op::Value(PARADOX), &[p.int(0)]), fuel: 1_000 }, &[], "does not finish");
}

#[test]
fn an_unused_call_must_halt_too() {
    let p = setting();
    let x = p.var(0, INT);
    assert_eq!(p.unfold(Op::Value(CARELESS), &[x]).right(), p.int(0));
    assert_eq!(p.unfold(Op::Halts(CARELESS), &[x]).right(), p.apply(Op::Halts(PARADOX), &[x]));
}

#[test]
fn a_violated_requires_blocks_halting() {
    let p = setting();
    for (input, halts) in [(0, true), (-1, false)] {
        let input = [p.int(input)];
        let test = p.by(Rule::Evaluation { call: p.apply(Op::Value(IS_NATURAL), &input), fuel: 2 }, &[]);
        let [caller, guarded, domain] = [CALLER, GUARDED, IS_NATURAL].map(|f| p.unfold(Op::Halts(f), &input));
        let verdict = p.simplify(caller.left(), &[&caller, &guarded, &domain, &test]);
        assert_states(&verdict, &[], caller.left(), p.bool(halts));
    }
}

#[test]
fn a_requires_must_itself_halt() {
    let p = setting();
    let [halts, value] = [Op::Halts, Op::Value].map(|op| p.apply(op(CIRCULAR), &[p.bool(true)]));
    assert_eq!(p.by(Rule::Unfolding { call: halts }, &[]).right(), p.and(p.and(halts, value), p.bool(true)));
}

#[test]
fn evaluation_gives_the_value_and_the_exact_steps() {
    let p = setting();
    let [value, steps] = [Op::Value, Op::Steps].map(|op| p.apply(op(ZEROS), &[p.int(1)]));
    assert_states(&p.by(Rule::Evaluation { call: value, fuel: 11 }, &[]), &[], value, p.cons(p.int(0), p.nil()));
    assert_states(&p.by(Rule::Evaluation { call: steps, fuel: 99 }, &[]), &[], steps, p.int(11));
    p.refuses(Rule::Evaluation { call: steps, fuel: 10 }, &[], "does not finish");
}

#[test]
fn evaluation_keeps_to_its_limits() {
    let p = setting();
    let square = |arg| p.apply(Op::Value(SQUARE), &[arg]);
    for (call, fuel, reason) in [
        (p.int(0), 10, "not a call"),
        // A run does not look at `requires`, so it cannot vouch for halting.
        (p.apply(Op::Halts(GUARDED), &[p.int(-1)]), 10, "not a call"),
        (square(p.int(0)), (1 << 17) + 1, "too much fuel"),
        (square(p.var(0, INT)), 10, "not a value"),
        (square(p.add(p.int(1), p.int(1))), 10, "not a value"),
        (square(p.int(Int::ONE << 4_096)), 10, "modest size"),
        (square(p.int(Int::ONE << 4_000)), 10, "does not finish"),
        (p.apply(Op::Value(ZEROS), &[p.int(1_001)]), 10_000, "result is nested too deeply"),
    ] {
        p.refuses(Rule::Evaluation { call, fuel }, &[], reason);
    }
}
