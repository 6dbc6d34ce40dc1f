//! What terms mean, by the machine alone.

use std::collections::HashMap;

use fastrand::Rng;
use specc_kernel::{Op, Term, Theorem, Theory};
use specc_vm::{FuncId, Program, Type, Value};

use crate::common::*;
use crate::programs::{GUARDED, PARTIAL};

/// Random values for the variables over a generated program.
pub struct Model<'a> {
    theory: &'a Theory,
    /// The program, changed to run for ever where a `requires` is violated.
    strict: Program,
    rng: Rng,
    values: HashMap<Term, Value>,
}

impl<'a> Model<'a> {
    pub fn new(theory: &'a Theory, rng: &mut Rng) -> Model<'a> {
        let mut strict = theory.program().clone();
        strict.functions[GUARDED.0 as usize].code = vec![tail_call(PARTIAL, &[r(0)])];
        Model { theory, strict, rng: rng.fork(), values: HashMap::new() }
    }

    pub fn satisfies(&mut self, theorem: &Theorem) -> bool {
        theorem.hypotheses().iter().any(|&(formula, value)| self.value(formula) != value.into())
            || self.value(theorem.left()) == self.value(theorem.right())
    }

    pub fn halts(&self, f: FuncId, args: &[Value]) -> bool {
        run(&self.strict, f, args).is_some()
    }

    pub fn value(&mut self, term: Term) -> Value {
        if let Some(known) = self.values.get(&term) {
            return known.clone();
        }
        let theory = self.theory;
        let args: Vec<Value> = theory.args(term).iter().map(|&arg| self.value(arg)).collect();
        let (int, data) = (|index: usize| args[index].as_int().unwrap(), || args[0].as_data().unwrap());
        let open = || random_value(&mut Rng::with_seed(0), theory.ty(term));
        let value = match theory.op(term) {
            Op::Var(_, ty) => random_value(&mut self.rng, ty),
            Op::Int(_) => theory.as_int(term).unwrap().into(),
            Op::Bool(value) => value.into(),
            Op::Ite => args[if args[0] == true.into() { 1 } else { 2 }].clone(),
            Op::Eq => (args[0] == args[1]).into(),
            Op::Le => (int(0) <= int(1)).into(),
            Op::Arith(op) => op.apply(int(0), int(1)).into(),
            Op::Construct(_, tag) => Value::data(tag, args),
            Op::Is(tag) => (data().tag() == tag).into(),
            Op::Field(tag, index) if data().tag() == tag => data().fields()[index as usize].clone(),
            Op::Field(..) => open(),
            Op::Size => size(&args[0]).into(),
            Op::Value(f) => run(theory.program(), f, &args).map_or_else(open, |(value, _)| value),
            Op::Steps(f) => run(theory.program(), f, &args).map_or(0, |(_, steps)| steps as i64).into(),
            Op::Halts(f) => self.halts(f, &args).into(),
        };
        self.values.insert(term, value.clone());
        value
    }
}

fn size(value: &Value) -> i64 {
    value.as_data().map_or(0, |data| 1 + data.fields().iter().map(size).sum::<i64>())
}

fn random_value(rng: &mut Rng, ty: Type) -> Value {
    match ty {
        INT => rng.i64(-3..4).into(),
        BOOL => rng.bool().into(),
        _ => Value::list((0..rng.u8(..4)).map(|_| random_value(rng, INT))),
    }
}
