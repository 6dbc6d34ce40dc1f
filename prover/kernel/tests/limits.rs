//! Whatever takes time or memory counts as work, and what is too large is refused.

mod common;

use common::*;
use specc_kernel::{Morphism, Op, Rule, Term, Theory};
use specc_vm::{Arith, DataId, FuncId, Instr, Int, Operand, Program, Reg, Type};

const F: FuncId = FuncId(0);
const WIDE: usize = 8_000;
const TOO_MUCH: &str = "too much work";

/// The work of a step that has been taken before, so that no new term is paid for.
fn work_of_repeating(p: &Proof, rule: Rule, premises: &[&Fact]) -> usize {
    p.by(rule.clone(), premises);
    let before = p.work();
    p.by(rule, premises);
    (p.work() - before) as usize
}

fn huge() -> Int {
    Int::ONE << (64 * WIDE)
}

fn evaluation(p: &Theory, args: &[Term], fuel: u32) -> Rule {
    Rule::Evaluation { call: p.apply(Op::Steps(F), args), fuel }
}

#[test]
fn a_theory_stops_at_its_allowance() {
    let theory = Theory::new(Program::default(), 100).unwrap();
    let rule = Rule::Reflexivity { term: theory.int(0) };
    theory.infer(&rule, &[]).unwrap();
    assert_rejected((0..100).try_for_each(|_| theory.infer(&rule, &[]).map(drop)), TOO_MUCH);
}

#[test]
fn comparing_huge_literals_is_work() {
    let p = Proof::new(vec![], vec![]);
    let term = p.le(p.int(huge()), p.int(huge() + 1));
    assert!(work_of_repeating(&p, Rule::Reduction { term }, &[]) >= WIDE / 4);
}

#[test]
fn a_division_is_paid_for_before_it_is_done() {
    let theory = Theory::new(Program::default(), 1_000_000).unwrap();
    let term = theory.apply(Op::Arith(Arith::Div), &[theory.int(huge() * 3), theory.int(huge())]);
    assert_eq!(theory.reduct(term), None);
    assert_rejected(theory.infer(&Rule::Reduction { term }, &[]), TOO_MUCH);
}

#[test]
fn the_size_of_a_wide_constructor_is_work() {
    let p = Proof::new(vec![data(&[&[INT; WIDE]])], vec![]);
    let term = p.apply(Op::Size, &[p.apply(Op::Construct(DataId(0), 0), &[p.int(0); WIDE])]);
    assert!(work_of_repeating(&p, Rule::Reduction { term }, &[]) >= WIDE / 4);
}

#[test]
fn a_long_polynomial_times_zero_is_work() {
    let p = Proof::new(vec![], vec![]);
    let sum = (0..500).fold(p.int(0), |sum, index| p.add(sum, p.var(index, INT)));
    p.polynomial(sum).unwrap();
    let before = p.work();
    p.polynomial(p.mul(sum, p.int(0))).unwrap();
    assert!(p.work() - before >= 500);
}

#[test]
fn a_short_term_cannot_stand_for_a_huge_polynomial() {
    let p = Proof::new(vec![], vec![]);
    for base in [p.int(3), p.add(p.var(0, INT), p.var(1, INT))] {
        let power = (0..40).fold(base, |power, _| p.mul(power, power));
        p.refuses(Rule::Ring { left: power, right: power }, &[], "a polynomial is too large");
    }
}

#[test]
fn evaluation_pays_for_wide_instructions_and_huge_literals() {
    let wide = Instr::Construct { dst: Reg(0), tag: 0, fields: vec![n(0); WIDE] };
    let heavy = Instr::Move { dst: Reg(1), src: Operand::Int(huge()) };
    for instr in [wide, heavy] {
        let f = function(&[], &[Type::Data(DataId(0)), INT], INT, vec![instr, ret(n(0))]);
        let program = Program { types: vec![data(&[&[INT; WIDE]])], functions: vec![f] };
        let mut imported = Theory::new(Program::default(), 10_000_000).unwrap();
        imported.import(&program).unwrap();
        for theory in [Theory::new(program, 10_000_000).unwrap(), imported] {
            theory.infer(&evaluation(&theory, &[], 2), &[]).unwrap();
            assert_rejected(theory.infer(&evaluation(&theory, &[], 10_000), &[]), TOO_MUCH);
        }
    }
}

#[test]
fn evaluation_pays_for_wide_arguments() {
    let f = function(&[Type::Data(DataId(0))], &[], INT, vec![ret(n(0))]);
    let p = Proof::new(vec![data(&[&[INT; WIDE]])], vec![f]);
    let wide = p.apply(Op::Construct(DataId(0), 0), &[p.int(0); WIDE]);
    assert!(work_of_repeating(&p, evaluation(&p, &[wide], 1), &[]) >= WIDE);
}

#[test]
fn specialisation_pays_for_constructors_without_fields() {
    let p = Proof::new(vec![data(&[&[] as &[Type]; WIDE])], vec![]);
    let fact = p.by(Rule::Reflexivity { term: p.var(0, Type::Data(DataId(0))) }, &[]);
    assert!(work_of_repeating(&p, Rule::Specialisation { morphism: Morphism::default() }, &[&fact]) >= WIDE);
}

#[test]
fn the_deepest_terms_fit_the_stack_and_deeper_ones_are_refused() {
    let p = Proof::new(vec![list()], vec![length(F, LIST)]);
    for (depth, fits) in [(1_998, true), (50_000, false)] {
        let sum = (0..depth).fold(p.var(0, INT), |sum, _| p.add(sum, p.int(1)));
        let long = (0..depth).fold(p.nil(), |tail, _| p.cons(p.int(0), tail));
        let fact = p.by(Rule::Reflexivity { term: sum }, &[]);
        for result in [
            p.attempt(Rule::Instance { substitution: vec![(p.var(0, INT), p.int(1))] }, &[&fact]),
            p.attempt(Rule::Specialisation { morphism: Morphism::default() }, &[&fact]),
            p.attempt(Rule::Ring { left: sum, right: p.add(p.int(depth), p.var(0, INT)) }, &[]),
            p.attempt(evaluation(&p, &[long], 10_000), &[]),
        ] {
            if fits { drop(result.unwrap()) } else { assert_rejected(result, "nested too deeply") }
        }
    }
}
