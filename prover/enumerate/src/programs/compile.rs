//! Turns programs into bytecode, without the detour through source: a search compiles millions.

use specc_vm::{Arm, FuncId, Function, Instr, Label, Operand, Program, Reg, Type};

use super::{Node, Shape, Vocabulary};

/// The code of a vocabulary, followed by that of the latest program.
pub struct Assembler {
    program: Program,
    shape: Shape,
    entry: FuncId,
}

struct Emitter<'a, 'n> {
    program: &'a mut Program,
    nodes: &'a mut std::slice::Iter<'n, Node>,
    id: FuncId,
    variables: Vec<Operand>,
}

/// Where a value goes.
#[derive(Clone, Copy)]
enum Target {
    Return,
    Register(Reg),
}

impl Assembler {
    pub fn new(vocabulary: &Vocabulary) -> Assembler {
        let (program, shape) = (vocabulary.program.clone(), vocabulary.shape.clone());
        Assembler { entry: FuncId(program.functions.len() as u32), program, shape }
    }

    pub fn assemble(&mut self, nodes: &[Node]) -> (&Program, FuncId) {
        self.program.functions.truncate(self.entry.0 as usize);
        define(&mut self.program, &self.shape, &mut nodes.iter());
        (&self.program, self.entry)
    }
}

fn define(program: &mut Program, shape: &Shape, nodes: &mut std::slice::Iter<Node>) -> FuncId {
    let (id, arity) = (FuncId(program.functions.len() as u32), shape.params.len() as u32);
    let (mut registers, code) = (Vec::with_capacity(16), Vec::with_capacity(8));
    registers.extend(&shape.params);
    let result = shape.result;
    program.functions.push(Function { name: String::new(), arity, registers, result, requires: None, code });
    let variables = (0..arity).map(|index| Operand::Reg(Reg(index))).collect();
    Emitter { program, nodes, id, variables }.deliver(Target::Return);
    id
}

impl Emitter<'_, '_> {
    fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.id.0 as usize]
    }

    fn register(&mut self, ty: Type) -> Reg {
        self.function().registers.push(ty);
        Reg(self.function().registers.len() as u32 - 1)
    }

    fn push(&mut self, instr: Instr) -> usize {
        self.function().code.push(instr);
        self.function().code.len() - 1
    }

    fn here(&mut self) -> Label {
        self.function().code.len() as Label
    }

    fn assign(&mut self, ty: Type, instr: impl FnOnce(Reg) -> Instr) -> Reg {
        let dst = self.register(ty);
        self.push(instr(dst));
        dst
    }

    fn values(&mut self, count: usize) -> Vec<Operand> {
        (0..count).map(|_| self.value()).collect()
    }

    fn in_register(&mut self, src: Operand, ty: Type) -> Reg {
        if let Operand::Reg(register) = src { register } else { self.assign(ty, |dst| Instr::Move { dst, src }) }
    }

    /// The function and the arguments of the next node, if it is a call.
    fn call(&mut self) -> Option<(FuncId, Vec<Operand>)> {
        let is_call = |node: &&Node| matches!(node, Node::Call(_) | Node::Recur | Node::Define(_));
        let node = self.nodes.as_slice().first().filter(is_call)?;
        self.nodes.next();
        let callee = match node {
            Node::Call(callee) => *callee,
            Node::Define(shape) => define(self.program, shape, self.nodes),
            _ => self.id,
        };
        Some((callee, self.values(self.program[callee].arity as usize)))
    }

    fn value(&mut self) -> Operand {
        if let Some((callee, args)) = self.call() {
            return Operand::Reg(self.assign(self.program[callee].result, |dst| Instr::Call { dst, callee, args }));
        }
        if let [Node::If(ty) | Node::Match(_, _, ty), ..] = *self.nodes.as_slice() {
            let dst = self.register(ty);
            self.deliver(Target::Register(dst));
            return Operand::Reg(dst);
        }
        Operand::Reg(match *self.nodes.next().expect("the program is complete") {
            Node::Variable(index) => return self.variables[index].clone(),
            Node::Number(ref number) => return Operand::Int(number.clone()),
            Node::Truth(truth) => return Operand::Bool(truth),
            Node::Let => return self.with_next_value(Self::value),
            Node::Arith(op) => {
                let (left, right) = (self.value(), self.value());
                self.assign(Type::Int, |dst| Instr::Arith { op, dst, left, right })
            }
            Node::Compare(op) => {
                let (left, right) = (self.value(), self.value());
                self.assign(Type::Bool, |dst| Instr::Compare { op, dst, left, right })
            }
            Node::Construct(id, tag) => {
                let fields = self.values(self.program[id].constructors[tag as usize].fields.len());
                self.assign(Type::Data(id), |dst| Instr::Construct { dst, tag, fields })
            }
            _ => unreachable!("calls and branches are dealt with above"),
        })
    }

    fn with_next_value<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let bound = self.value();
        self.variables.push(bound);
        let outcome = body(self);
        self.variables.pop();
        outcome
    }

    fn deliver(&mut self, target: Target) {
        if let Target::Return = target
            && let Some((callee, args)) = self.call()
        {
            self.push(Instr::TailCall { callee, args });
            return;
        }
        let node = &self.nodes.as_slice()[0];
        if matches!(node, Node::Let | Node::If(_) | Node::Match(..)) {
            self.nodes.next();
        }
        match *node {
            Node::Let => self.with_next_value(|emitter| emitter.deliver(target)),
            Node::If(_) => {
                let test = self.value();
                let condition = self.in_register(test, Type::Bool);
                self.branch(target, vec![Vec::new(); 2], |arms| Instr::Branch { condition, otherwise: arms[1].target });
            }
            Node::Match(index, id, _) => {
                let src = self.in_register(self.variables[index].clone(), Type::Data(id));
                let fields = self.program[id].constructors.iter().map(|it| it.fields.clone()).collect();
                self.branch(target, fields, |arms| Instr::Match { src, arms });
            }
            _ => {
                let src = self.value();
                self.push(match target {
                    Target::Return => Instr::Return { src },
                    Target::Register(dst) => Instr::Move { dst, src },
                });
            }
        }
    }

    /// An arm for each list of fields, after the instruction that chooses among them.
    fn branch(&mut self, target: Target, arms: Vec<Vec<Type>>, choose: impl FnOnce(Vec<Arm>) -> Instr) {
        let (choice, outer) = (self.push(Instr::Jump { target: 0 }), self.variables.len());
        let (mut starts, mut exits) = (Vec::new(), Vec::new());
        for types in arms {
            if matches!(target, Target::Register(_)) && !starts.is_empty() {
                exits.push(self.push(Instr::Jump { target: 0 }));
            }
            let fields: Vec<_> = types.into_iter().map(|ty| Some(self.register(ty))).collect();
            self.variables.extend(fields.iter().flatten().map(|&field| Operand::Reg(field)));
            starts.push(Arm { fields, target: self.here() });
            self.deliver(target);
            self.variables.truncate(outer);
        }
        let end = self.here();
        self.function().code[choice] = choose(starts);
        exits.into_iter().for_each(|exit| self.function().code[exit] = Instr::Jump { target: end });
    }
}
