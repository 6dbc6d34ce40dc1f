//! Random programs, with forward jumps, joins, matches, reused registers and calls that may not halt.

use fastrand::Rng;
use specc_vm::{Arith, Arm, Compare, FuncId, Function, Instr, Label, Operand, Program, Reg, Type};

use crate::common::*;

const LENGTH: FuncId = FuncId(0);
const IS_NATURAL: FuncId = FuncId(1);
/// The identity, which runs for ever on a negative number.
pub const PARTIAL: FuncId = FuncId(2);
/// The identity, which requires a natural number.
pub const GUARDED: FuncId = FuncId(3);
/// The second may call the first.
pub const RANDOM: [FuncId; 2] = [FuncId(4), FuncId(5)];

pub const TYPES: [Type; 3] = [INT, BOOL, LIST];
pub const PARAMS: [Type; 4] = [INT, INT, BOOL, LIST];

pub fn program(rng: &mut Rng) -> Program {
    let is_natural = compare(1, n(0), Compare::Le, r(0));
    let functions = vec![
        length(LENGTH, LIST),
        function(&[INT], &[BOOL], BOOL, vec![is_natural.clone(), ret(r(1))]),
        function(&[INT], &[BOOL], INT, vec![is_natural, unless(1, 3), ret(r(0)), tail_call(PARTIAL, &[r(0)])]),
        Function { requires: Some(IS_NATURAL), ..function(&[INT], &[], INT, vec![ret(r(0))]) },
    ];
    let mut program = Program { types: vec![list()], functions };
    while program.functions.len() <= RANDOM[1].0 as usize {
        let function = Generator { rng, program: &program, targets: Vec::new() }.function();
        program.functions.push(function);
        if program.verify().is_err() {
            program.functions.pop();
        }
    }
    program
}

pub fn pick<T: Clone>(rng: &mut Rng, among: &[T]) -> T {
    among[rng.usize(..among.len())].clone()
}

/// Writes well-typed code, which may yet read a register that is not set.
struct Generator<'a> {
    rng: &'a mut Rng,
    program: &'a Program,
    targets: Vec<Label>,
}

impl Generator<'_> {
    fn function(mut self) -> Function {
        let (last, result) = (self.rng.u32(1..16), pick(self.rng, &TYPES));
        let mut code: Vec<Instr> = (0..last).map(|at| self.instr(at, last, result)).collect();
        code.push(self.exit(result));
        function(&PARAMS, &TYPES, result, code)
    }

    fn instr(&mut self, at: Label, last: Label, result: Type) -> Instr {
        let next_is_reached = self.targets.contains(&(at + 1));
        let ty = pick(self.rng, &TYPES);
        match self.rng.u8(..12) {
            0 | 1 if next_is_reached => Instr::Jump { target: self.target(at, last) },
            2 if next_is_reached => self.exit(result),
            3 | 4 => Instr::Branch { condition: self.register(BOOL), otherwise: self.target(at, last) },
            5 => {
                let mut targets = [self.target(at, last), if next_is_reached { self.target(at, last) } else { at + 1 }];
                self.rng.shuffle(&mut targets);
                let fields = [INT, LIST].map(|ty| self.rng.bool().then(|| self.register(ty))).to_vec();
                let arms = vec![Arm { fields: vec![], target: targets[0] }, Arm { fields, target: targets[1] }];
                Instr::Match { src: self.register(LIST), arms }
            }
            6 => Instr::Move { dst: self.register(ty), src: self.operand(ty) },
            7 => {
                let op = pick(self.rng, &Compare::ALL);
                let ty = if matches!(op, Compare::Eq | Compare::Ne) && ty == BOOL { BOOL } else { INT };
                Instr::Compare { op, dst: self.register(BOOL), left: self.operand(ty), right: self.operand(ty) }
            }
            8 => {
                let tag = self.rng.u32(..2);
                let fields = self.operands(&list().constructors[tag as usize].fields);
                Instr::Construct { dst: self.register(LIST), tag, fields }
            }
            9 => {
                let (callee, args) = self.call();
                Instr::Call { dst: self.register(self.program[callee].result), callee, args }
            }
            _ => arith(self.register(INT).0, self.operand(INT), pick(self.rng, &Arith::ALL), self.operand(INT)),
        }
    }

    fn exit(&mut self, result: Type) -> Instr {
        match self.call() {
            (callee, args) if self.program[callee].result == result => Instr::TailCall { callee, args },
            _ => ret(self.operand(result)),
        }
    }

    fn call(&mut self) -> (FuncId, Vec<Operand>) {
        let callee = FuncId(self.rng.u32(..self.program.functions.len() as u32));
        (callee, self.operands(self.program[callee].params()))
    }

    fn target(&mut self, at: Label, last: Label) -> Label {
        let target = self.rng.u32(at + 1..=last.min(at + 6));
        self.targets.push(target);
        target
    }

    fn register(&mut self, ty: Type) -> Reg {
        let locals: &[Type] = if self.rng.u8(..3) == 0 { &TYPES } else { &[] };
        let fitting = (0..).zip(PARAMS.iter().chain(locals)).filter(|(_, held)| **held == ty);
        pick(self.rng, &fitting.map(|(index, _)| Reg(index)).collect::<Vec<_>>())
    }

    fn operand(&mut self, ty: Type) -> Operand {
        match (ty, self.rng.u8(..5)) {
            (INT, 0) => n(self.rng.i64(-3..4)),
            (BOOL, 0) => Operand::Bool(self.rng.bool()),
            _ => Operand::Reg(self.register(ty)),
        }
    }

    fn operands(&mut self, types: &[Type]) -> Vec<Operand> {
        types.iter().map(|&ty| self.operand(ty)).collect()
    }
}
