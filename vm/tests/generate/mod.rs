//! Seeded, well-typed programs that halt, and arguments for them.
//!
//! Register 0 of every function counts down to bound the recursion. Everything else is left to chance: registers are
//! overwritten, jumps cross, and integers crowd around the edges of a machine word.

use fastrand::Rng;
use specc_vm::{
    Arith, Arm, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Int, Label, Notation, Operand,
    Program, Reg, Type, Value,
};

pub const ENTRY: FuncId = FuncId(0);
const DEPTH: Reg = Reg(0);

/// A program, and arguments for its [`ENTRY`].
pub fn case(seed: u64) -> (Program, Vec<Value>) {
    let mut dice = Dice { rng: Rng::with_seed(seed), edges: [0, 2, 20][seed as usize % 3] };
    let mut program = Program { types: types(), functions: Vec::new() };
    let favourites: Vec<Type> =
        (0..4).map(|_| dice.data_type(&program)).chain([Type::Int, Type::Int, Type::Bool]).collect();
    for index in 0..dice.rng.usize(1..6) {
        let mut registers = vec![Type::Int];
        registers.extend((0..dice.rng.usize(0..5)).map(|_| dice.pick(&favourites)));
        // Tail calls need results that agree.
        let result = dice.pick(&favourites[2..5]);
        let (name, arity) = (format!("f{index}"), registers.len() as u32);
        program.functions.push(Function { name, arity, registers, result, requires: None, code: Vec::new() });
    }
    for index in 0..program.functions.len() {
        let function = program.functions[index].clone();
        let body = Body { program: &program, favourites: &favourites, dice: &mut dice, function, open: Vec::new() };
        program.functions[index] = body.generate();
    }
    let mut args = vec![Value::from(dice.rng.i64(3..20))];
    args.extend(program[ENTRY].params()[1..].iter().map(|&ty| dice.value(&program, ty, 4)));
    (program, args)
}

/// The first constructor of each type needs no value of that type.
fn types() -> Vec<DataType> {
    use Type::{Bool, Int};
    let [list, pair, unit, state, pairs, tree, mixed, wide, rose, roses] =
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map(|id| Type::Data(DataId(id)));
    let data = |name: &str, notation, constructors: &[&[Type]]| {
        let constructor =
            |(tag, fields): (usize, &&[Type])| Constructor { name: format!("{name}{tag}"), fields: fields.to_vec() };
        DataType {
            name: name.into(),
            notation,
            constructors: constructors.iter().enumerate().map(constructor).collect(),
        }
    };
    vec![
        data("Ints", Notation::List, &[&[], &[Int, list]]),
        data("Pair", Notation::Tuple, &[&[Int, Int]]),
        data("Unit", Notation::Named, &[&[]]),
        data("State", Notation::Tuple, &[&[pair, unit, list, Bool]]),
        data("Pairs", Notation::List, &[&[], &[pair, pairs]]),
        data("Tree", Notation::Named, &[&[Int], &[tree, Int, tree]]),
        data("Mixed", Notation::Named, &[&[], &[Bool], &[unit], &[state, mixed], &[]]),
        data("Wide", Notation::Tuple, &[&[state; 6]]),
        data("Rose", Notation::Named, &[&[Int, roses]]),
        data("Roses", Notation::List, &[&[], &[rose, roses]]),
        data("Long", Notation::Tuple, &[&[[Int; 35].as_slice(), &[list]].concat()]),
        data("Maybe", Notation::Named, &[&[wide], &[]]),
    ]
}

struct Dice {
    rng: Rng,
    /// The percentage of integers that are drawn from near a power of two.
    edges: u32,
}

impl Dice {
    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())]
    }

    fn data_type(&mut self, program: &Program) -> Type {
        Type::Data(DataId(self.rng.u32(..program.types.len() as u32)))
    }

    fn int(&mut self) -> Int {
        if self.rng.u32(..100) >= self.edges {
            return self.rng.i64(-3..12).into();
        }
        let power = Int::ONE << self.pick(&[30, 31, 32, 61, 62, 62, 62, 63, 64, 128]);
        power * self.pick(&[-1, 1]) + self.rng.i64(-2..=2)
    }

    fn value(&mut self, program: &Program, ty: Type, depth: u32) -> Value {
        match ty {
            Type::Int | Type::Opaque(_) => self.int().into(),
            Type::Bool => self.rng.bool().into(),
            Type::Data(id) => {
                let constructors = &program[id].constructors;
                let tag =
                    if depth == 0 { 0 } else { self.rng.usize(..2 * constructors.len()).min(constructors.len() - 1) };
                let fields =
                    constructors[tag].fields.iter().map(|&ty| self.value(program, ty, depth.saturating_sub(1)));
                Value::data(tag as u32, fields.collect())
            }
        }
    }
}

/// A jump whose target is still to be chosen.
struct OpenJump {
    at: usize,
    arm: usize,
    assigned: Vec<Reg>,
}

struct Body<'a> {
    program: &'a Program,
    favourites: &'a [Type],
    dice: &'a mut Dice,
    function: Function,
    open: Vec<OpenJump>,
}

impl Body<'_> {
    fn generate(mut self) -> Function {
        let mut params: Vec<Reg> = (1..self.function.arity).map(Reg).collect();
        let calls = self.function.name == "f0" || self.dice.rng.u32(..4) > 0;
        if calls {
            let condition = self.fresh(Type::Bool);
            self.push(Instr::Compare { op: Compare::Le, dst: condition, left: Operand::Reg(DEPTH), right: int(0) });
            self.branch(condition, &params);
            let src = self.operand(self.function.result, &mut params);
            self.push(Instr::Return { src });
        }
        let mut here = (!calls).then_some(params);
        let mut budget = self.dice.pick(&[4_u32, 8, 16, 40]);
        while here.is_some() || !self.open.is_empty() {
            while !self.open.is_empty() && (here.is_none() || self.dice.rng.u32(..4) == 0) {
                here = Some(self.land(here));
            }
            budget = budget.saturating_sub(1);
            let assigned = here.expect("a jump has landed");
            here = if budget == 0 { self.finish(assigned, calls) } else { self.instr(assigned, calls) };
        }
        self.function
    }

    /// Makes an open jump go to the next instruction. Returns the registers that are then sure to be assigned.
    fn land(&mut self, here: Option<Vec<Reg>>) -> Vec<Reg> {
        let OpenJump { at, arm, mut assigned } = self.open.swap_remove(self.dice.rng.usize(..self.open.len()));
        let next = self.function.code.len() as Label;
        match &mut self.function.code[at] {
            Instr::Match { arms, .. } => arms[arm].target = next,
            Instr::Branch { otherwise: target, .. } | Instr::Jump { target } => *target = next,
            _ => unreachable!(),
        }
        assigned.retain(|reg| here.as_ref().is_none_or(|here| here.contains(reg)));
        assigned
    }

    /// Adds any instruction. Returns the assigned registers, if control goes on to the next.
    fn instr(&mut self, mut assigned: Vec<Reg>, calls: bool) -> Option<Vec<Reg>> {
        let regs = &mut assigned;
        let ty = self.dice.pick(self.favourites);
        match self.dice.rng.u32(..20) {
            0..5 => {
                let (left, right) = (self.operand(Type::Int, regs), self.operand(Type::Int, regs));
                let (op, dst) = (self.dice.pick(&Arith::ALL), self.destination(Type::Int, regs));
                self.push(Instr::Arith { op, dst, left, right });
            }
            5..8 => {
                let op = self.dice.pick(&Compare::ALL);
                let ty = if ty == Type::Bool && op <= Compare::Ne { ty } else { Type::Int };
                let (left, right) = (self.operand(ty, regs), self.operand(ty, regs));
                let dst = self.destination(Type::Bool, regs);
                self.push(Instr::Compare { op, dst, left, right });
                if self.dice.rng.bool() {
                    self.branch(dst, regs);
                }
            }
            8 => {
                if let Some(condition) = self.existing(Type::Bool, regs) {
                    self.branch(condition, regs);
                }
            }
            9..13 if calls => {
                let callee = FuncId(self.dice.rng.u32(..self.program.functions.len() as u32));
                let args = self.args(callee, regs);
                let dst = self.destination(self.program[callee].result, regs);
                self.push(Instr::Call { dst, callee, args });
            }
            13 => {
                self.open.push(OpenJump { at: self.function.code.len(), arm: 0, assigned });
                self.push(Instr::Jump { target: 0 });
                return None;
            }
            14 => return self.finish(assigned, calls),
            choice => match (ty, self.operand(ty, regs)) {
                (Type::Data(id), Operand::Reg(src)) if choice % 2 == 1 => {
                    self.select(id, src, regs);
                    return None;
                }
                (Type::Data(id), _) if choice < 18 => {
                    let tag = self.dice.rng.usize(..self.program[id].constructors.len());
                    self.construct(id, tag, regs);
                }
                (_, src) => {
                    let dst = self.destination(ty, regs);
                    self.push(Instr::Move { dst, src });
                }
            },
        }
        Some(assigned)
    }

    fn finish(&mut self, mut assigned: Vec<Reg>, calls: bool) -> Option<Vec<Reg>> {
        let result = self.function.result;
        let callee = FuncId(self.dice.rng.u32(..self.program.functions.len() as u32));
        let last = if calls && self.program[callee].result == result && self.dice.rng.u32(..4) > 0 {
            Instr::TailCall { callee, args: self.args(callee, &mut assigned) }
        } else if let (Type::Data(id), true) = (result, self.dice.rng.bool()) {
            let tag = self.program[id].constructors.len() - 1;
            Instr::Return { src: Operand::Reg(self.construct(id, tag, &mut assigned)) }
        } else {
            Instr::Return { src: self.operand(result, &mut assigned) }
        };
        self.push(last);
        None
    }

    fn branch(&mut self, condition: Reg, assigned: &[Reg]) {
        self.open.push(OpenJump { at: self.function.code.len(), arm: 0, assigned: assigned.to_vec() });
        self.push(Instr::Branch { condition, otherwise: 0 });
    }

    fn select(&mut self, id: DataId, src: Reg, assigned: &[Reg]) {
        let mut arms = Vec::new();
        for (arm, constructor) in self.program[id].constructors.iter().enumerate() {
            let (mut assigned, mut fields) = (assigned.to_vec(), Vec::new());
            for &ty in &constructor.fields {
                let dst = (self.dice.rng.u32(..5) > 0).then(|| self.destination(ty, &mut assigned));
                fields.push(dst.filter(|_| !fields.contains(&dst)));
            }
            arms.push(Arm { fields, target: 0 });
            self.open.push(OpenJump { at: self.function.code.len(), arm, assigned });
        }
        self.push(Instr::Match { src, arms });
    }

    fn construct(&mut self, id: DataId, tag: usize, assigned: &mut Vec<Reg>) -> Reg {
        let fields = self.program[id].constructors[tag].fields.iter().map(|&ty| self.operand(ty, assigned)).collect();
        let dst = self.destination(Type::Data(id), assigned);
        self.push(Instr::Construct { dst, tag: tag as u32, fields });
        dst
    }

    fn args(&mut self, callee: FuncId, assigned: &mut Vec<Reg>) -> Vec<Operand> {
        let depth = self.fresh(Type::Int);
        self.push(Instr::Arith { op: Arith::Sub, dst: depth, left: Operand::Reg(DEPTH), right: int(1) });
        let others = self.program[callee].params()[1..].iter().map(|&ty| self.operand(ty, assigned));
        [Operand::Reg(depth)].into_iter().chain(others).collect()
    }

    fn operand(&mut self, ty: Type, assigned: &mut Vec<Reg>) -> Operand {
        match (ty, self.existing(ty, assigned), self.dice.rng.u32(..8)) {
            (Type::Int, _, 0) => Operand::Reg(DEPTH),
            (Type::Int, None, _) | (Type::Int, _, 1 | 2) => Operand::Int(self.dice.int()),
            (Type::Bool, None, _) | (Type::Bool, _, 0) => Operand::Bool(self.dice.rng.bool()),
            (_, Some(reg), _) => Operand::Reg(reg),
            (Type::Data(id), None, _) => Operand::Reg(self.construct(id, 0, assigned)),
            (Type::Opaque(_), None, _) => unreachable!(),
        }
    }

    /// Favours the latest, so that values tend to reach the result.
    fn existing(&mut self, ty: Type, assigned: &[Reg]) -> Option<Reg> {
        let mut fitting = assigned.iter().copied().filter(|reg| self.function.registers[reg.0 as usize] == ty);
        if self.dice.rng.bool() { fitting.next_back() } else { self.dice.rng.choice(fitting.collect::<Vec<_>>()) }
    }

    fn destination(&mut self, ty: Type, assigned: &mut Vec<Reg>) -> Reg {
        let reused = self.existing(ty, assigned).filter(|_| self.dice.rng.u32(..3) == 0);
        let dst = reused.unwrap_or_else(|| self.fresh(ty));
        assigned.retain(|&reg| reg != dst);
        assigned.push(dst);
        dst
    }

    fn fresh(&mut self, ty: Type) -> Reg {
        self.function.registers.push(ty);
        Reg(self.function.registers.len() as u32 - 1)
    }

    fn push(&mut self, instr: Instr) {
        self.function.code.push(instr);
    }
}

fn int(value: i64) -> Operand {
    Operand::Int(value.into())
}
