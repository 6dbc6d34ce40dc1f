//! The equations that are read off bytecode.

use std::collections::BTreeSet;

use fastrand::Rng;
use specc_kernel::{Op, Theory};
use specc_vm::{Arith, Compare, FuncId, Value};

use crate::common::*;
use crate::model::Model;
use crate::programs::{self, RANDOM};

#[test]
fn equations_agree_with_the_machine() {
    let (mut halting, mut stuck) = (0, 0);
    for seed in 0..3_000 {
        let mut rng = Rng::with_seed(seed);
        let theory = Theory::new(programs::program(&mut rng), u64::MAX).unwrap();
        for f in [RANDOM; 6].concat() {
            let (equations, mut model) = (theory.equations(f).unwrap(), Model::new(&theory, &mut rng));
            let args: Vec<Value> = theory.parameters(f).into_iter().map(|param| model.value(param)).collect();
            let halts = model.halts(f, &args);
            assert_eq!(model.value(equations.halts), halts.into(), "seed {seed}");
            *if halts { &mut halting } else { &mut stuck } += 1;
            if let Some((value, steps)) = run(theory.program(), f, &args) {
                assert_eq!(model.value(equations.value), value, "seed {seed}");
                assert_eq!(model.value(equations.steps), (steps as i64).into(), "seed {seed}");
            }
        }
    }
    assert!(halting > 20_000 && stuck > 2_000, "{halting} runs halt and {stuck} do not");
}

#[test]
fn twenty_ifs_in_a_row_give_small_terms() {
    let (step, f) = (FuncId(0), FuncId(1));
    let one_if =
        |index: u32| [compare(1, r(0), Compare::Lt, n(index.into())), unless(1, 3 * index + 3), call(0, step, &[r(0)])];
    let functions = vec![
        function(&[INT], &[], INT, vec![arith(0, r(0), Arith::Add, n(2)), ret(r(0))]),
        function(&[INT], &[BOOL], INT, (0..20).flat_map(one_if).chain([ret(r(0))]).collect()),
    ];
    let p = Proof::new(vec![], functions);
    for op in [Op::Value(f), Op::Steps(f), Op::Halts(f)] {
        let (mut pending, mut parts) = (vec![p.unfold(op, &[p.int(0)]).right()], BTreeSet::new());
        while let Some(term) = pending.pop() {
            if parts.insert(term) {
                pending.extend(&*p.args(term));
            }
        }
        assert!(parts.len() < 20 * 12, "{op:?} has {} parts", parts.len());
    }
    assert!(p.work() < 20_000, "{} units of work", p.work());
}
