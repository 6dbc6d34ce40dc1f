//! The definition of U: the value of a function, and its number of steps.
//!
//! A step is one instruction, the final `Return` included. A call takes one step and then those of the callee.

use std::fmt;

use dashu_int::ops::BitTest;

use crate::{Compare, Data, FuncId, Function, Instr, Int, Operand, Program, Reg, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most steps that the run may take.
    pub fuel: u64,
    /// The most bits that a result of arithmetic may have.
    pub max_int_bits: usize,
}

/// Why a run has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    OutOfFuel,
    TooLarge,
    Opaque,
}

/// A call in progress. Its registers are those from `base` up.
#[derive(Clone, Copy)]
struct Frame<'a> {
    function: &'a Function,
    base: usize,
    next: usize,
}

/// The value of `entry` on `args`, and the steps it took.
///
/// The program must be verified, and the arguments of the right types; any value stands for one of an opaque sort.
pub fn run(program: &Program, entry: FuncId, args: &[Value], limits: Limits) -> Result<(Value, u64), Stop> {
    run_watched(program, entry, args, limits, |_| {})
}

/// The same, showing each instruction to `watch` before it is carried out.
pub fn run_watched(
    program: &Program,
    entry: FuncId,
    args: &[Value],
    limits: Limits,
    mut watch: impl FnMut(&Instr),
) -> Result<(Value, u64), Stop> {
    assert_eq!(args.len(), program[entry].params().len(), "one argument a parameter");
    let mut registers = Vec::with_capacity(32);
    registers.extend_from_slice(args);
    let mut frame = enter(&program[entry], 0, &mut registers)?;
    let mut callers: Vec<(Frame, Reg)> = Vec::new();

    for steps in 1..=limits.fuel {
        let instr = &frame.function.code[frame.next];
        watch(instr);
        frame.next += 1;
        let base = frame.base;
        let at = |reg: &Reg| base + reg.0 as usize;
        let read = |registers: &[Value], operand: &Operand| match operand {
            Operand::Reg(reg) => registers[at(reg)].clone(),
            Operand::Int(int) => Value::Int(int.clone()),
            Operand::Bool(truth) => Value::Bool(*truth),
        };
        match instr {
            Instr::Move { dst, src } => registers[at(dst)] = read(&registers, src),
            Instr::Arith { op, dst, left, right } => {
                let result = op.apply(int(&registers[base..], left), int(&registers[base..], right));
                if result.bit_len() > limits.max_int_bits {
                    return Err(Stop::TooLarge);
                }
                registers[at(dst)] = Value::Int(result);
            }
            Instr::Compare { op, dst, left, right } => {
                registers[at(dst)] = Value::Bool(match (op, read(&registers, left), read(&registers, right)) {
                    (op, Value::Int(left), Value::Int(right)) => op.holds(&left, &right),
                    (Compare::Eq, left, right) => left == right,
                    (Compare::Ne, left, right) => left != right,
                    _ => panic!("only integers are ordered"),
                });
            }
            Instr::Construct { dst, tag, fields } => {
                registers[at(dst)] = Value::Data(Data::new(*tag, fields.iter().map(|field| read(&registers, field))));
            }
            Instr::Match { src, arms } => {
                let data = registers[at(src)].as_data().expect("only data is matched").clone();
                let arm = &arms[data.tag() as usize];
                for (index, dst) in arm.fields.iter().enumerate() {
                    if let Some(dst) = dst {
                        registers[at(dst)] = data.fields()[index].clone();
                    }
                }
                frame.next = arm.target as usize;
            }
            Instr::Branch { condition, otherwise } => {
                if !registers[at(condition)].as_bool().expect("a condition is Boolean") {
                    frame.next = *otherwise as usize;
                }
            }
            Instr::Jump { target } => frame.next = *target as usize,
            Instr::Call { dst, callee, args } => {
                let top = registers.len();
                args.iter().for_each(|arg| registers.push(read(&registers, arg)));
                callers.push((frame, *dst));
                frame = enter(&program[*callee], top, &mut registers)?;
            }
            Instr::TailCall { callee, args } => {
                let top = registers.len();
                args.iter().for_each(|arg| registers.push(read(&registers, arg)));
                registers.drain(base..top);
                frame = enter(&program[*callee], base, &mut registers)?;
            }
            Instr::Return { src } => {
                let result = read(&registers, src);
                let Some((caller, dst)) = callers.pop() else { return Ok((result, steps)) };
                registers.truncate(base);
                registers[caller.base + dst.0 as usize] = result;
                frame = caller;
            }
        }
    }
    Err(Stop::OutOfFuel)
}

/// Starts a call whose arguments lie from `base` up. Verified code writes each other register before it reads it.
fn enter<'a>(function: &'a Function, base: usize, registers: &mut Vec<Value>) -> Result<Frame<'a>, Stop> {
    if function.is_opaque() {
        return Err(Stop::Opaque);
    }
    registers.resize_with(base + function.registers.len(), || Value::Bool(false));
    Ok(Frame { function, base, next: 0 })
}

fn int<'a>(registers: &'a [Value], operand: &'a Operand) -> &'a Int {
    match operand {
        Operand::Reg(reg) => registers[reg.0 as usize].as_int(),
        Operand::Int(int) => Some(int),
        Operand::Bool(_) => None,
    }
    .expect("arithmetic takes integers")
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Stop::OutOfFuel => "the run is out of fuel",
            Stop::TooLarge => "an integer grew too large",
            Stop::Opaque => "an opaque function cannot be run",
        })
    }
}

impl std::error::Error for Stop {}
