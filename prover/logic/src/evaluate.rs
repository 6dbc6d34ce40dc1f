//! The value of a term on a sample. Calls run on the reference machine.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type, Value, reference};

use crate::{Logic, Result, Sample};

const MAX_INT_BITS: usize = 2_048;
const TICKS_PER_STEP: usize = 6;

fn size(value: &Value) -> usize {
    value.as_data().map_or(0, |data| 1 + data.fields().iter().map(size).sum::<usize>())
}

impl Logic<'_> {
    pub fn evaluate(&self, term: Term, sample: &mut Sample) -> Result<Option<Value>> {
        let value = self.value_on(term, sample);
        self.tick(0)?;
        Ok(value)
    }

    pub fn holds(&self, formula: Term, sample: &mut Sample) -> Result<Option<bool>> {
        Ok(self.evaluate(formula, sample)?.and_then(|value| value.as_bool()))
    }

    pub fn integer_on(&self, term: Term, sample: &mut Sample) -> Result<Option<Int>> {
        Ok(self.evaluate(term, sample)?.and_then(|value| value.as_int().cloned()))
    }

    pub(super) fn value_on(&self, term: Term, sample: &mut Sample) -> Option<Value> {
        if let Some(known) = sample.values.get(&term) {
            return known.clone();
        }
        let value = match self.as_ite(term) {
            Some([condition, then, otherwise]) => (self.value_on(condition, sample).and_then(|value| value.as_bool()))
                .and_then(|holds| self.value_on(if holds { then } else { otherwise }, sample)),
            None => self.as_int(term).map(Value::Int).or_else(|| {
                let args: Option<Vec<Value>> = self.args(term).iter().map(|&arg| self.value_on(arg, sample)).collect();
                self.operate(self.op(term), &args?, sample.fuel)
            }),
        };
        sample.values.insert(term, value.clone());
        value
    }

    pub(super) fn operate(&self, op: Op, args: &[Value], fuel: u64) -> Option<Value> {
        self.charge(20);
        Some(match (op, args) {
            (Op::Bool(value), []) => Value::Bool(value),
            (Op::Ite, [condition, then, otherwise]) => (if condition.as_bool()? { then } else { otherwise }).clone(),
            (Op::Eq, [a, b]) => Value::Bool(a == b),
            (Op::Le, [Value::Int(a), Value::Int(b)]) => Value::Bool(a <= b),
            (Op::Arith(op), [Value::Int(a), Value::Int(b)]) => {
                Value::Int(Some(op.apply(a, b)).filter(|result| result.as_sign_words().1.len() * 64 <= MAX_INT_BITS)?)
            }
            (Op::Construct(_, tag), _) => Value::data(tag, args.to_vec()),
            (Op::Is(tag), [Value::Data(data)]) => Value::Bool(data.tag() == tag),
            (Op::Field(tag, index), [Value::Data(data)]) if data.tag() == tag => data.fields()[index as usize].clone(),
            (Op::Size, [data]) => Value::Int(size(data).into()),
            (Op::Value(f), _) if self.has_stand_in(f) => self.stand_in(f, args, fuel)?,
            (Op::Value(f), _) => self.run(f, args, fuel)?.0,
            (Op::Steps(f), _) => Value::Int(self.run(f, args, fuel)?.1.into()),
            (Op::Halts(f), _) => match self.program()[f].requires {
                Some(requires) if !self.operate(Op::Value(requires), args, fuel)?.as_bool()? => Value::Bool(false),
                _ => self.operate(Op::Value(f), args, fuel).map(|_| Value::Bool(true))?,
            },
            _ => return None,
        })
    }

    /// The result of a call and its steps, if it ends within the fuel.
    pub fn run(&self, f: FuncId, args: &[Value], fuel: u64) -> Option<(Value, u64)> {
        let outcome = reference::run(self.program(), f, args, reference::Limits { fuel, max_int_bits: MAX_INT_BITS });
        let steps = match &outcome {
            Ok((_, steps)) => *steps,
            Err(reference::Stop::Opaque) => fuel.min(50),
            Err(_) => fuel,
        };
        self.charge(30 + TICKS_PER_STEP * steps as usize);
        outcome.ok()
    }

    /// The term that denotes a value, unless it has more than `limit` parts or holds something opaque.
    fn term_for(&self, value: &Value, ty: Type, limit: &mut usize) -> Option<Term> {
        *limit = limit.checked_sub(1)?;
        match (value, ty) {
            (Value::Int(value), Type::Int) => Some(self.int(value.clone())),
            (Value::Bool(value), Type::Bool) => Some(self.bool(*value)),
            (Value::Data(data), Type::Data(id)) => {
                let fields = data.fields().iter().zip(&self.program()[id].constructors[data.tag() as usize].fields);
                let fields: Option<Vec<Term>> = fields.map(|(field, &ty)| self.term_for(field, ty, limit)).collect();
                Some(self.apply(Op::Construct(id, data.tag()), &fields?))
            }
            _ => None,
        }
    }

    /// The value of a call on values and the steps it takes, if both are small.
    pub fn run_closed(&self, call: Term) -> Option<(Term, u64)> {
        let (f, args) = (self.callee(call)?, self.args(call));
        args.iter().all(|&arg| self.is_value(arg)).then_some(())?;
        let mut sample = Sample::new([], 0);
        let args: Option<Vec<Value>> = args.iter().map(|&arg| self.value_on(arg, &mut sample)).collect();
        let (value, steps) = self.run(f, &args?, 20_000)?;
        Some((self.term_for(&value, self.ty(call), &mut 100)?, steps))
    }
}
