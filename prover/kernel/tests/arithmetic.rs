//! The rules of arithmetic.

mod common;

use common::*;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{Arith, FuncId};

fn setting() -> (Proof, Term, Term) {
    let p = Proof::new(vec![list()], vec![length(FuncId(0), LIST)]);
    let (x, y) = (p.var(0, INT), p.var(1, INT));
    (p, x, y)
}

fn combination(weights: &[i64]) -> Rule {
    Rule::Combination { weights: weights.iter().map(|&weight| weight.into()).collect() }
}

#[test]
fn ring_compares_polynomials() {
    let (p, x, y) = setting();
    let (left, right) = (p.mul(p.add(x, y), p.sub(x, y)), p.sub(p.mul(x, x), p.mul(y, y)));
    assert_states(&p.by(Rule::Ring { left, right }, &[]), &[], left, right);
    p.refuses(Rule::Ring { left, right: p.mul(x, x) }, &[], "different polynomials");
    let halved = p.apply(Op::Arith(Arith::Div), &[x, p.int(2)]);
    p.refuses(Rule::Ring { left: p.mul(p.int(2), halved), right: x }, &[], "different polynomials");
    p.refuses(Rule::Ring { left: p.nil(), right: p.nil() }, &[], "not an integer");
}

#[test]
fn a_combination_must_add_up_to_a_negative_constant() {
    let (p, x, y) = setting();
    let (below, not_below, above) =
        (p.assume(p.le(x, y), true), p.assume(p.le(x, y), false), p.assume(p.le(y, x), true));
    let absurd = p.by(combination(&[3, 3]), &[&below, &not_below]);
    assert_states(&absurd, &[(p.le(x, y), true), (p.le(x, y), false)], p.bool(true), p.bool(false));
    p.refuses(combination(&[1, 1]), &[&below, &above], "not a negative constant");
    p.refuses(combination(&[1, 2]), &[&below, &not_below], "not a negative constant");
    p.refuses(combination(&[]), &[], "not a negative constant");
    p.refuses(combination(&[1, 1, 1]), &[&below, &not_below], "one weight");
}

#[test]
fn only_an_equation_of_integers_takes_a_negative_weight() {
    let (p, x, y) = setting();
    assert_eq!(p.by(combination(&[-1]), &[&p.suppose(p.int(1), p.int(0))]).right(), p.bool(false));
    p.refuses(combination(&[-1]), &[&p.assume(p.le(p.int(0), p.int(1)), true)], "negative weight");
    p.refuses(combination(&[1]), &[&p.assume(p.eq(x, y), false)], "not a comparison");
    p.refuses(combination(&[1]), &[&p.suppose(p.nil(), p.nil())], "neither affirms nor denies");
}

#[test]
fn rounding_follows_by_contradiction() {
    let (p, x, _) = setting();
    let odd_bound = p.assume(p.le(p.int(1), p.add(x, x)), true);
    let positive = p.assume(p.le(p.int(1), x), false);
    assert_eq!(p.by(combination(&[1, 2]), &[&odd_bound, &positive]).right(), p.bool(false));
}

#[test]
fn a_product_multiplies_two_comparisons() {
    let (p, x, y) = setting();
    let (below, above) = (p.assume(p.le(x, y), true), p.assume(p.le(x, y), false));
    let product = p.le(p.int(0), p.mul(p.sub(y, x), p.sub(p.sub(x, y), p.int(1))));
    let both = [(p.le(x, y), true), (p.le(x, y), false)];
    assert_states(&p.by(Rule::Product {}, &[&below, &above]), &both, product, p.bool(true));
    p.refuses(Rule::Product {}, &[&below, &p.assume(p.eq(x, y), true)], "not a comparison");
    p.refuses(Rule::Product {}, &[&p.suppose(x, y), &below], "neither affirms nor denies");
}

#[test]
fn antisymmetry_needs_both_directions() {
    let (p, x, y) = setting();
    let (below, above) = (p.assume(p.le(x, y), true), p.assume(p.le(y, x), true));
    assert_states(&p.by(Rule::Antisymmetry {}, &[&below, &above]), &[(p.le(x, y), true), (p.le(y, x), true)], x, y);
    for premises in [
        [&below, &below],
        [&below, &p.assume(p.le(y, x), false)],
        [&p.assume(p.le(x, y), false), &above],
        [&p.assume(p.eq(x, y), true), &above],
    ] {
        p.refuses(Rule::Antisymmetry {}, &premises, "not opposite comparisons");
    }
}

#[test]
fn only_sizes_and_steps_are_natural() {
    let (p, x, _) = setting();
    let [size, steps, value] =
        [Op::Size, Op::Steps(FuncId(0)), Op::Value(FuncId(0))].map(|op| p.apply(op, &[p.var(0, LIST)]));
    for term in [size, steps] {
        assert_states(&p.by(Rule::Natural { term }, &[]), &[], p.le(p.int(0), term), p.bool(true));
    }
    for term in [x, value] {
        p.refuses(Rule::Natural { term }, &[], "not a count");
    }
}

#[test]
fn division_pins_down_the_quotient_and_the_remainder() {
    let (p, x, y) = setting();
    let [quotient, remainder] = [Arith::Div, Arith::Rem].map(|op| p.apply(Op::Arith(op), &[x, y]));
    let (zero, recombined) = (p.int(0), p.add(p.mul(y, quotient), remainder));
    let in_range = p.and(p.le(zero, remainder), p.or(p.lt(remainder, y), p.lt(remainder, p.sub(zero, y))));
    let facts = p.and(p.eq(x, recombined), p.ite(p.eq(y, zero), p.eq(quotient, zero), in_range));
    assert_states(&p.by(Rule::Division { dividend: x, divisor: y }, &[]), &[], facts, p.bool(true));
    p.refuses(Rule::Division { dividend: x, divisor: p.nil() }, &[], "ill-typed");
}
