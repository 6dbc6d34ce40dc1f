//! Claims, and proofs on their way through a file.

mod common;

use common::*;
use specc_kernel::{Certificate, Claim, Op, Result, Rule, Step, Verified};
use specc_vm::bits::BitWriter;
use specc_vm::{Arith, Compare, DataId, FuncId, Function, Int, Operand, Program, Type, Value};

/// Comes first, so that a certificate has to renumber the rest.
const UNUSED: FuncId = FuncId(0);
/// `x + x + x`, which requires [`IS_NATURAL`].
const SPEC: FuncId = FuncId(1);
/// `3 * x`, in two steps.
const FAST: FuncId = FuncId(2);
const TWO: FuncId = FuncId(3);
const IS_NATURAL: FuncId = FuncId(4);
const ALWAYS: FuncId = FuncId(5);

const SPEEDUP: Claim = Claim::Speedup { spec: SPEC, program: FAST, bound: TWO };
const MAGIC: &[u8] = b"\x89specc-cert";

fn setting() -> Proof {
    let spec = vec![arith(1, r(0), Arith::Add, r(0)), arith(1, r(1), Arith::Add, r(0)), ret(r(1))];
    let functions = vec![
        function(&[], &[], INT, vec![ret(n(0))]),
        Function { requires: Some(IS_NATURAL), ..function(&[INT], &[INT], INT, spec) },
        function(&[INT], &[], INT, vec![arith(0, n(3), Arith::Mul, r(0)), ret(r(0))]),
        function(&[INT], &[], INT, vec![ret(n(2))]),
        function(&[INT], &[BOOL], BOOL, vec![compare(1, n(0), Compare::Le, r(0)), ret(r(1))]),
        function(&[INT], &[], BOOL, vec![ret(Operand::Bool(true))]),
    ];
    Proof::new(vec![], functions)
}

fn prove_speedup(p: &Proof) -> Fact {
    let x = [p.var(0, INT)];
    let (statement, in_domain) = (p.statement(&SPEEDUP).unwrap(), p.apply(Op::Value(IS_NATURAL), &x));
    let [domain_halts, fast_halts, two_halts] = [IS_NATURAL, FAST, TWO].map(|f| p.halting(f, &x));
    let inside = p.assume(in_domain, true);
    let spec_halts = p.show(p.apply(Op::Halts(SPEC), &x), &[&p.unfold(Op::Halts(SPEC), &x), &domain_halts, &inside]);
    let unfold = |halts, op| p.by(Rule::Cut {}, &[halts, &p.unfold(op, &x)]);
    let (spec, fast) = (unfold(&spec_halts, Op::Value(SPEC)), unfold(&fast_halts, Op::Value(FAST)));
    let (steps, two) = (unfold(&fast_halts, Op::Steps(FAST)), unfold(&two_halts, Op::Value(TWO)));
    let same = p.by(Rule::Ring { left: spec.right(), right: fast.right() }, &[]);
    let known = [&domain_halts, &fast_halts, &two_halts, &spec_halts, &inside, &spec, &fast, &steps, &two, &same];
    let outside = p.show(statement, &[&domain_halts, &p.assume(in_domain, false)]);
    p.by_cases(in_domain, &p.show(statement, &known), &outside)
}

fn speedup_bytes() -> Vec<u8> {
    let p = setting();
    p.certificate(&[(SPEEDUP, &prove_speedup(&p))]).to_bytes()
}

fn check(bytes: &[u8]) -> Result<Verified> {
    Certificate::from_bytes(bytes)?.check()
}

fn file(program: &[u8], proof: &[u8]) -> Vec<u8> {
    [MAGIC, &[1], &(program.len() as u64).to_le_bytes(), program, proof].concat()
}

/// Checks a proof of the empty program, given bit by bit.
fn check_bits(write: impl FnOnce(&mut BitWriter)) -> Result<Verified> {
    let (mut program, mut proof) = (BitWriter::new(), BitWriter::new());
    Program::default().encode(&mut program);
    write(&mut proof);
    check(&file(&program.into_bytes(), &proof.into_bytes()))
}

#[test]
fn a_speedup_survives_the_file() {
    let verified = check(&speedup_bytes()).unwrap();
    let &[Claim::Speedup { spec, program, bound }] = verified.claims() else { panic!("the claim has changed") };
    let original = setting();
    for (read, written) in [(spec, SPEC), (program, FAST), (bound, TWO)] {
        assert!(verified.program().same_code(read, original.program(), written));
    }
    assert_eq!(verified.program().functions.len(), 4);
}

#[test]
fn statements_say_that_everything_halts() {
    let p = setting();
    let x = [p.var(0, INT)];
    let (halts, value) = (|f| p.apply(Op::Halts(f), &x), |f| p.apply(Op::Value(f), &x));
    let within = |limit| {
        let in_time = p.le(p.apply(Op::Steps(FAST), &x), limit);
        let body = p.all(&[halts(SPEC), halts(FAST), halts(TWO), p.eq(value(FAST), value(SPEC)), in_time]);
        Ok(p.and(halts(IS_NATURAL), p.implies(value(IS_NATURAL), body)))
    };
    assert_eq!(p.statement(&SPEEDUP), within(value(TWO)));
    let shaped = Claim::Within { spec: SPEC, program: FAST, shape: TWO, factor: 5.into(), offset: 7.into() };
    assert_eq!(p.statement(&shaped), within(p.add(p.mul(p.int(5), value(TWO)), p.int(7))));
    assert_eq!(p.statement(&Claim::Lemma { body: ALWAYS }), Ok(p.and(halts(ALWAYS), value(ALWAYS))));
}

#[test]
fn the_functions_of_a_claim_must_fit() {
    let p = setting();
    for (claim, reason) in [
        (Claim::Lemma { body: TWO }, "wrong result type"),
        (Claim::Speedup { spec: SPEC, program: FAST, bound: ALWAYS }, "wrong result type"),
        (Claim::Within { spec: SPEC, program: FAST, shape: ALWAYS, factor: Int::ONE, offset: Int::ONE }, "result type"),
        (Claim::Speedup { spec: SPEC, program: ALWAYS, bound: TWO }, "ill-typed"),
        (Claim::Speedup { spec: SPEC, program: UNUSED, bound: TWO }, "ill-typed"),
        (Claim::Speedup { spec: SPEC, program: FAST, bound: UNUSED }, "ill-typed"),
    ] {
        assert_rejected(p.statement(&claim), reason);
    }
}

#[test]
fn each_claim_needs_exactly_its_statement() {
    let p = setting();
    let (lemma, x) = (Claim::Lemma { body: ALWAYS }, p.var(0, INT));
    let (statement, halts) = (p.statement(&lemma).unwrap(), p.halting(ALWAYS, &[x]));
    let value = p.by(Rule::Cut {}, &[&halts, &p.unfold(Op::Value(ALWAYS), &[x])]);
    let (proved, speedup) = (p.show(statement, &[&halts, &value]), prove_speedup(&p));
    let with_lemma = |fact| p.certificate(&[(SPEEDUP, &speedup), (lemma.clone(), fact)]).check();
    assert_eq!(with_lemma(&proved).unwrap().claims().len(), 2);

    let assumed = p.assume(statement, true);
    let one_input = p.by(Rule::Instance { substitution: vec![(x, p.int(0))] }, &[&proved]);
    let trivial = p.by(Rule::Reflexivity { term: statement }, &[]);
    for fact in [&assumed, &one_input, &trivial, &speedup] {
        assert_rejected(with_lemma(fact), "something other than its claim");
    }
}

#[test]
fn steps_are_replayed_and_refer_only_backwards() {
    let p = setting();
    let check = |rule, premises, claims| Certificate::new(&p, vec![Step { rule, premises }], claims).check();
    let (left, right) = (p.int(0), p.int(1));
    assert_rejected(check(Rule::Ring { left, right }, vec![], vec![]), "step 0 of the proof: the sides are different");
    assert_rejected(check(Rule::Symmetry {}, vec![0], vec![]), "not an earlier step");
    assert_rejected(check(Rule::Reflexivity { term: left }, vec![], vec![(SPEEDUP, 1)]), "not an earlier step");
}

#[test]
fn the_frame_of_the_file_is_checked() {
    let bytes = speedup_bytes();
    assert_rejected(check(&bytes[1..]), "not a certificate");
    assert_rejected(check(&[MAGIC, &[2], &bytes[MAGIC.len() + 1..]].concat()), "format version 2");
    assert_rejected(check(&[MAGIC, &[1], &[0xff; 9]].concat()), "cut short");
    assert_rejected(check(&[&bytes[..], &[0]].concat()), "more data after the end");
    assert_rejected(check(&file(&[0xc0, 0], &[0xe0])), "more data after the end");
    assert_rejected(check(&file(&vec![0; (1 << 18) + 1], &[])), "bytecode is too long");
    assert_rejected(check(&file(&[0xc0], &vec![0; (1 << 25) + 1])), "proof is too long");
    assert!(check(&file(&[0xc0], &[0xe0])).unwrap().claims().is_empty());
    assert!((0..bytes.len()).all(|length| check(&bytes[..length]).is_err()));
}

#[test]
fn a_proof_names_only_what_exists() {
    let naturals = |values: &[u64]| check_bits(|out| values.iter().for_each(|&value| out.natural(value)));
    assert_rejected(naturals(&[0, 1, 99]), "unknown Rule");
    assert_rejected(naturals(&[0, 0, 1, 99]), "unknown Claim");
    assert_rejected(naturals(&[0, 1, 0]), "nothing to choose from");
    assert_rejected(naturals(&[0, 0, 1, 0]), "nothing to choose from");

    let one_term = |symbol, details: &dyn Fn(&mut BitWriter)| {
        check_bits(|out| {
            out.natural(1);
            out.below(symbol, 14);
            out.natural(0);
            details(out);
        })
    };
    let (variable, size) = (0, 10);
    assert_rejected(one_term(variable, &|out| Type::Data(DataId(0)).encode(out)), "unknown type");
    assert_rejected(one_term(size, &|_| ()), "not before it");
}

#[test]
fn a_list_of_items_that_take_no_bits_is_paid_for() {
    let result = check_bits(|out| {
        // One term, `true`, and one step: an instance that substitutes it for itself over and over.
        out.natural(1);
        out.below(2, 14);
        out.bit(true);
        [1, 8, u32::MAX.into()].into_iter().for_each(|value| out.natural(value));
    });
    assert_rejected(result, "too much work");
}

#[test]
fn a_damaged_certificate_is_rejected_or_still_true() {
    let (bytes, mut rng) = (speedup_bytes(), fastrand::Rng::with_seed(1));
    let mut survivors = 0;
    for damaged in single_bit_flips(&bytes).chain((0..5_000).map(|_| damage(&bytes, &mut rng))) {
        let Ok(verified) = check(&damaged) else { continue };
        let &[Claim::Speedup { spec, program, bound }] = verified.claims() else { panic!("another claim is proved") };
        for input in 0..5 {
            let run = |f| run(verified.program(), f, &[Value::from(input)]).unwrap();
            assert_eq!(run(spec).0, run(program).0);
            assert!(&Int::from(run(program).1) <= run(bound).0.as_int().unwrap());
        }
        survivors += 1;
    }
    assert!(survivors > 0, "damage to a name is harmless");
}

fn single_bit_flips(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len() * 8).map(|bit| {
        let mut flipped = bytes.to_vec();
        flipped[bit / 8] ^= 1 << (bit % 8);
        flipped
    })
}
