//! Runs closed calls on the reference interpreter.

use specc_vm::{Instr, Operand, Program, Type, Value, reference};

use crate::hash::Map;
use crate::polynomial::words;
use crate::{Op, Result, Term, Theory, ensure, reject};

/// A short proof must not take for ever to check.
const MAX_FUEL: u32 = 1 << 17;
const MAX_INT_BITS: usize = 1 << 12;
const MAX_INT_WORDS: usize = MAX_INT_BITS / 64;
const MAX_RESULT_DEPTH: usize = 1_000;

/// The work of the dearest step that a run of the program could take.
pub(crate) fn step_work(program: &Program) -> usize {
    let (mut frame, mut copies, mut int_words) = (0, 2, MAX_INT_WORDS);
    for function in &program.functions {
        frame = frame.max(function.registers.len());
        for instr in &function.code {
            let operands = match instr {
                Instr::Move { src, .. } | Instr::Return { src } => vec![src],
                Instr::Arith { left, right, .. } | Instr::Compare { left, right, .. } => vec![left, right],
                Instr::Call { args, .. } | Instr::TailCall { args, .. } => args.iter().collect(),
                Instr::Construct { fields, .. } => fields.iter().collect(),
                Instr::Match { arms, .. } => {
                    copies = arms.iter().map(|arm| arm.fields.len()).fold(copies, usize::max);
                    continue;
                }
                Instr::Branch { .. } | Instr::Jump { .. } => continue,
            };
            copies = copies.max(operands.len());
            for operand in operands {
                if let Operand::Int(literal) = operand {
                    int_words = int_words.max(words(literal));
                }
            }
        }
    }
    // The square covers a division as well as a copy.
    copies.saturating_mul(int_words.saturating_mul(int_words) / 256).saturating_add(frame)
}

impl Theory {
    pub(crate) fn evaluate(&self, call: Term, fuel: u32) -> Result<Term> {
        let (Op::Value(f) | Op::Steps(f)) = self.op(call) else { return reject("the term is not a call") };
        ensure(fuel <= MAX_FUEL, "an evaluation asks for too much fuel")?;
        self.ensure_shallow(call)?;
        self.spend((1 + fuel as usize).saturating_mul(self.step_work))?;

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
        self.spend(MAX_INT_WORDS / 4)?;
        if let Some(known) = values.get(&term) {
            return Ok(known.clone());
        }
        let value = match (self.op(term), self.as_int(term)) {
            (_, Some(value)) if words(&value) <= MAX_INT_WORDS => Value::Int(value),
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
            (Value::Int(value), _) => Ok(self.int(value.clone())),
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
