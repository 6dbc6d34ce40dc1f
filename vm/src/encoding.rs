//! The prefix-free encoding of programs, whose length is l(p).
//!
//! Types come first, then all signatures, then the bodies, so that no instruction has to say how many operands it has.
//! Every element of every list takes at least a bit, which bounds what decoding allocates.

use crate::bits::{BitReader, BitWriter, DecodeError};
use crate::{
    Arith, Arm, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Label, Notation, Operand, Program,
    Reg, Type,
};

type Decoded<T> = Result<T, DecodeError>;

const NOTATIONS: [Notation; 3] = [Notation::Named, Notation::List, Notation::Tuple];

/// The first six get the shorter codes.
#[derive(Clone, Copy, PartialEq)]
enum Opcode {
    Return,
    Arith,
    Call,
    TailCall,
    Construct,
    Match,
    Compare,
    Branch,
    Move,
    Jump,
}

const OPCODES: [Opcode; 10] = {
    use Opcode::*;
    [Return, Arith, Call, TailCall, Construct, Match, Compare, Branch, Move, Jump]
};

fn write_choice<T: PartialEq>(out: &mut BitWriter, choice: T, among: &[T]) {
    let index = among.iter().position(|other| *other == choice).expect("every choice is listed");
    out.below(index as u64, among.len() as u64);
}

fn read_choice<T: Copy>(input: &mut BitReader, among: &[T]) -> Decoded<T> {
    Ok(among[input.below(among.len() as u64)? as usize])
}

fn write_types(out: &mut BitWriter, types: &[Type]) {
    out.natural(types.len() as u64);
    types.iter().for_each(|ty| ty.encode(out));
}

fn read_types(input: &mut BitReader) -> Decoded<Vec<Type>> {
    (0..input.count()?).map(|_| Type::decode(input)).collect()
}

impl Type {
    pub fn encode(&self, out: &mut BitWriter) {
        match *self {
            Type::Int => out.below(0, 3),
            Type::Data(id) => {
                out.below(1, 3);
                out.natural(id.0.into());
            }
            Type::Bool => {
                out.below(2, 3);
                out.bit(false);
            }
            Type::Opaque(sort) => {
                out.below(2, 3);
                out.bit(true);
                out.natural(sort.into());
            }
        }
    }

    /// The caller checks that a data type is in range.
    pub fn decode(input: &mut BitReader) -> Decoded<Type> {
        Ok(match input.below(3)? {
            0 => Type::Int,
            1 => Type::Data(DataId(input.index()?)),
            _ if input.bit()? => Type::Opaque(input.index()?),
            _ => Type::Bool,
        })
    }
}

impl Program {
    /// l(p): the length of the encoding of all that `entry` reaches.
    pub fn bits(&self, entry: FuncId) -> u64 {
        let mut out = BitWriter::new();
        self.extract(&[entry], &[]).0.encode(&mut out);
        out.len_bits()
    }

    /// Writes a verified program, without its names and notations.
    pub fn encode(&self, out: &mut BitWriter) {
        out.natural(self.types.len() as u64);
        for data in &self.types {
            out.natural(data.constructors.len() as u64);
            data.constructors.iter().for_each(|constructor| write_types(out, &constructor.fields));
        }
        out.natural(self.functions.len() as u64);
        for function in &self.functions {
            write_types(out, function.params());
            write_types(out, &function.registers[function.arity as usize..]);
            function.result.encode(out);
            out.bit(function.requires.is_some());
            if let Some(domain) = function.requires {
                out.below(domain.0.into(), self.functions.len() as u64);
            }
        }
        for function in &self.functions {
            out.natural(function.code.len() as u64);
            for (at, instr) in (0..).zip(&function.code) {
                InstrWriter { program: self, function, at, out }.instr(instr);
            }
        }
    }

    /// Reads and verifies a program. Its items are named after their indices.
    pub fn decode(input: &mut BitReader) -> Decoded<Program> {
        let mut program = Program::default();
        for index in 0..input.count()? {
            let constructors = (0..input.count()?)
                .map(|tag| Ok(Constructor { name: format!("T{index}C{tag}"), fields: read_types(input)? }))
                .collect::<Decoded<_>>()?;
            program.types.push(DataType { name: format!("T{index}"), notation: Notation::Named, constructors });
        }
        let functions = input.count()?;
        for index in 0..functions {
            let mut registers = read_types(input)?;
            let arity = u32::try_from(registers.len()).map_err(|_| DecodeError::new("too many parameters"))?;
            registers.extend(read_types(input)?);
            let result = Type::decode(input)?;
            let requires = if input.bit()? { Some(FuncId(input.below(functions as u64)? as u32)) } else { None };
            let name = format!("f{index}");
            program.functions.push(Function { name, arity, registers, result, requires, code: Vec::new() });
        }
        for index in 0..functions {
            let function = &program.functions[index];
            program.functions[index].code = (0..input.index()?)
                .map(|at| InstrReader { program: &program, function, at, input }.instr())
                .collect::<Decoded<_>>()?;
        }
        program.verify().map_err(|error| DecodeError(error.to_string()))?;
        Ok(program)
    }

    /// Writes what [`Program::encode`] leaves out.
    pub fn encode_names(&self, out: &mut BitWriter) {
        for data in &self.types {
            out.text(&data.name);
            write_choice(out, data.notation, &NOTATIONS);
            data.constructors.iter().for_each(|constructor| out.text(&constructor.name));
        }
        self.functions.iter().for_each(|function| out.text(&function.name));
    }

    /// Gives a decoded program its names and notations back.
    pub fn decode_names(&mut self, input: &mut BitReader) -> Decoded<()> {
        for data in &mut self.types {
            data.name = input.name()?;
            data.notation = read_choice(input, &NOTATIONS)?;
            for constructor in &mut data.constructors {
                constructor.name = input.name()?;
            }
        }
        for function in &mut self.functions {
            function.name = input.name()?;
        }
        self.verify_from(0, self.functions.len()).map_err(|error| DecodeError(error.to_string()))
    }

    /// The constructors of the type of a register, if it has any.
    fn constructors_in(&self, function: &Function, reg: Reg) -> &[Constructor] {
        match function.registers[reg.0 as usize] {
            Type::Data(id) => self.types.get(id.0 as usize).map_or(&[], |data| &data.constructors),
            _ => &[],
        }
    }
}

struct InstrWriter<'a> {
    program: &'a Program,
    function: &'a Function,
    at: Label,
    out: &'a mut BitWriter,
}

impl InstrWriter<'_> {
    fn instr(&mut self, instr: &Instr) {
        match instr {
            Instr::Move { dst, src } => self.choice(Opcode::Move, &OPCODES).reg(*dst).operand(src),
            Instr::Arith { op, dst, left, right } => {
                self.choice(Opcode::Arith, &OPCODES).choice(*op, &Arith::ALL).reg(*dst).operand(left).operand(right)
            }
            Instr::Compare { op, dst, left, right } => {
                self.choice(Opcode::Compare, &OPCODES).choice(*op, &Compare::ALL).reg(*dst).operand(left).operand(right)
            }
            Instr::Construct { dst, tag, fields } => {
                self.choice(Opcode::Construct, &OPCODES).reg(*dst);
                self.out.below((*tag).into(), self.program.constructors_in(self.function, *dst).len() as u64);
                self.operands(fields)
            }
            Instr::Match { src, arms } => arms.iter().fold(self.choice(Opcode::Match, &OPCODES).reg(*src), Self::arm),
            Instr::Branch { condition, otherwise } => {
                self.choice(Opcode::Branch, &OPCODES).reg(*condition).label(*otherwise)
            }
            Instr::Jump { target } => self.choice(Opcode::Jump, &OPCODES).label(*target),
            Instr::Call { dst, callee, args } => self.choice(Opcode::Call, &OPCODES).reg(*dst).call(*callee, args),
            Instr::TailCall { callee, args } => self.choice(Opcode::TailCall, &OPCODES).call(*callee, args),
            Instr::Return { src } => self.choice(Opcode::Return, &OPCODES).operand(src),
        };
    }

    fn choice<T: PartialEq>(&mut self, choice: T, among: &[T]) -> &mut Self {
        write_choice(self.out, choice, among);
        self
    }

    fn reg(&mut self, reg: Reg) -> &mut Self {
        self.out.below(reg.0.into(), self.function.registers.len() as u64);
        self
    }

    fn label(&mut self, target: Label) -> &mut Self {
        self.out.natural((target - self.at - 1).into());
        self
    }

    fn operand(&mut self, operand: &Operand) -> &mut Self {
        match operand {
            Operand::Reg(reg) => {
                self.out.below(0, 3);
                self.reg(*reg);
            }
            Operand::Int(int) => {
                self.out.below(1, 3);
                self.out.int(int);
            }
            Operand::Bool(truth) => {
                self.out.below(2, 3);
                self.out.bit(*truth);
            }
        }
        self
    }

    fn operands(&mut self, operands: &[Operand]) -> &mut Self {
        operands.iter().fold(self, Self::operand)
    }

    fn call(&mut self, callee: FuncId, args: &[Operand]) -> &mut Self {
        self.out.below(callee.0.into(), self.program.functions.len() as u64);
        self.operands(args)
    }

    fn arm(&mut self, arm: &Arm) -> &mut Self {
        for field in &arm.fields {
            self.out.bit(field.is_some());
            if let Some(dst) = *field {
                self.reg(dst);
            }
        }
        self.label(arm.target)
    }
}

struct InstrReader<'a, 'input> {
    program: &'a Program,
    function: &'a Function,
    at: Label,
    input: &'a mut BitReader<'input>,
}

impl InstrReader<'_, '_> {
    fn instr(&mut self) -> Decoded<Instr> {
        Ok(match read_choice(self.input, &OPCODES)? {
            Opcode::Move => Instr::Move { dst: self.reg()?, src: self.operand()? },
            Opcode::Arith => {
                let op = read_choice(self.input, &Arith::ALL)?;
                Instr::Arith { op, dst: self.reg()?, left: self.operand()?, right: self.operand()? }
            }
            Opcode::Compare => {
                let op = read_choice(self.input, &Compare::ALL)?;
                Instr::Compare { op, dst: self.reg()?, left: self.operand()?, right: self.operand()? }
            }
            Opcode::Construct => {
                let dst = self.reg()?;
                let constructors = self.program.constructors_in(self.function, dst);
                let tag = self.input.below(constructors.len() as u64)? as u32;
                Instr::Construct { dst, tag, fields: self.operands(constructors[tag as usize].fields.len())? }
            }
            Opcode::Match => {
                let src = self.reg()?;
                let constructors = self.program.constructors_in(self.function, src);
                Instr::Match { src, arms: constructors.iter().map(|of| self.arm(of)).collect::<Decoded<_>>()? }
            }
            Opcode::Branch => Instr::Branch { condition: self.reg()?, otherwise: self.label()? },
            Opcode::Jump => Instr::Jump { target: self.label()? },
            Opcode::Call => {
                let (dst, (callee, args)) = (self.reg()?, self.call()?);
                Instr::Call { dst, callee, args }
            }
            Opcode::TailCall => {
                let (callee, args) = self.call()?;
                Instr::TailCall { callee, args }
            }
            Opcode::Return => Instr::Return { src: self.operand()? },
        })
    }

    fn reg(&mut self) -> Decoded<Reg> {
        Ok(Reg(self.input.below(self.function.registers.len() as u64)? as u32))
    }

    fn label(&mut self) -> Decoded<Label> {
        self.input.index()?.checked_add(self.at + 1).ok_or_else(|| DecodeError::new("a jump is too long"))
    }

    fn operand(&mut self) -> Decoded<Operand> {
        Ok(match self.input.below(3)? {
            0 => Operand::Reg(self.reg()?),
            1 => Operand::Int(self.input.int()?),
            _ => Operand::Bool(self.input.bit()?),
        })
    }

    fn operands(&mut self, count: usize) -> Decoded<Vec<Operand>> {
        (0..count).map(|_| self.operand()).collect()
    }

    fn call(&mut self) -> Decoded<(FuncId, Vec<Operand>)> {
        let callee = FuncId(self.input.below(self.program.functions.len() as u64)? as u32);
        Ok((callee, self.operands(self.program[callee].arity as usize)?))
    }

    fn arm(&mut self, constructor: &Constructor) -> Decoded<Arm> {
        let fields = constructor.fields.iter().map(|_| self.input.bit()?.then(|| self.reg()).transpose());
        Ok(Arm { fields: fields.collect::<Decoded<_>>()?, target: self.label()? })
    }
}
