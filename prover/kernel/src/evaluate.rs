//! Runs closed calls on the reference interpreter.

use specc_vm::{Type, Value, reference};

use crate::hash::Map;
use crate::polynomial::words;
use crate::{Op, Result, Term, Theory, ensure, reject};

/// A short proof must not take for ever to check.
const MAX_FUEL: u32 = 1 << 17;
const MAX_INT_BITS: usize = 1 << 12;
const MAX_RESULT_DEPTH: usize = 1_000;

impl Theory {
    pub(crate) fn evaluate(&self, call: Term, fuel: u32) -> Result<Term> {
        let (Op::Value(f) | Op::Steps(f)) = self.op(call) else { return reject("the term is not a call") };
        ensure(fuel <= MAX_FUEL, "an evaluation asks for too much fuel")?;
        self.ensure_shallow(call)?;
        // Each step may open a frame as wide as the widest function.
        let functions = &self.program().functions;
        let widest = functions.iter().map(|function| function.registers.len()).max().unwrap_or(0);
        self.spend(functions.len() + (fuel as usize).saturating_mul(8 + widest / 4))?;

        let mut values = Map::default();
        let args = self.args(call).iter().map(|&arg| self.value_of(arg, &mut values)).collect::<Result<Vec<_>>>()?;
        let limits = reference::Limits { fuel: fuel.into(), max_int_bits: MAX_INT_BITS };
        match (reference::run(self.program(), f, &args, limits), self.op(call)) {
            (Ok((value, _)), Op::Value(_)) => self.term_of(&value, self.ty(call), 0),
            (Ok((_, steps)), _) => Ok(self.int(steps)),
            (Err(_), _) => reject("an evaluation does not finish within its limits"),
        }
    }

    fn value_of(&self, term: Term, values: &mut Map<Term, Value>) -> Result<Value> {
        if let Some(known) = values.get(&term) {
            return Ok(known.clone());
        }
        self.spend(1)?;
        let value = match (self.op(term), self.as_int(term)) {
            (_, Some(value)) if words(&value) * 64 <= MAX_INT_BITS => Value::Int(value),
            (Op::Bool(value), _) => Value::Bool(value),
            (Op::Construct(_, tag), _) => {
                Value::data(tag, self.args(term).iter().map(|&arg| self.value_of(arg, values)).collect::<Result<_>>()?)
            }
            _ => return reject("an evaluation's argument is not a value of modest size"),
        };
        values.insert(term, value.clone());
        Ok(value)
    }

    fn term_of(&self, value: &Value, ty: Type, depth: usize) -> Result<Term> {
        self.spend(1)?;
        ensure(depth <= MAX_RESULT_DEPTH, "an evaluation's result is nested too deeply")?;
        match (value, ty) {
            (Value::Int(value), _) => self.spend(words(value)).map(|()| self.int(value.clone())),
            (Value::Bool(value), _) => Ok(self.bool(*value)),
            (Value::Data(data), Type::Data(id)) => {
                let types = &self.program()[id].constructors[data.tag() as usize].fields;
                let fields = data.fields().iter().zip(types).map(|(field, &ty)| self.term_of(field, ty, depth + 1));
                self.try_apply(Op::Construct(id, data.tag()), &fields.collect::<Result<Vec<_>>>()?)
            }
            _ => reject("an evaluation's result is ill-typed"),
        }
    }
}
