//! A function's code as a graph of blocks, and its layout as a line of instructions that only jump forward.

use specc_vm::{Arm, Instr, Label, Operand, Reg, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockId(usize);

pub enum Exit {
    Goto(BlockId),
    Branch {
        condition: Reg,
        yes: BlockId,
        no: BlockId,
    },
    Match {
        src: Reg,
        arms: Vec<(Vec<Option<Reg>>, BlockId)>,
    },
    /// A return or a tail call.
    Leave(Instr),
}

#[derive(Default)]
struct Block {
    code: Vec<Instr>,
    exit: Option<Exit>,
    entered: bool,
}

pub struct Register {
    pub ty: Type,
    pub name: Option<String>,
}

/// Blocks are filled one at a time, each after one that leads to it.
pub struct Graph {
    pub registers: Vec<Register>,
    /// Names for the registers that no variable comes to name.
    pub spare_names: Vec<(Reg, String)>,
    blocks: Vec<Block>,
    current: BlockId,
}

const ENTRY: BlockId = BlockId(0);

impl Exit {
    /// The one that is best placed next comes first.
    fn targets(&self) -> Vec<BlockId> {
        match self {
            Exit::Goto(target) => vec![*target],
            Exit::Branch { yes, no, .. } => vec![*yes, *no],
            Exit::Match { arms, .. } => arms.iter().map(|(_, target)| *target).collect(),
            Exit::Leave(_) => Vec::new(),
        }
    }
}

impl Graph {
    pub fn new(params: Vec<Register>) -> Graph {
        Graph { registers: params, spare_names: Vec::new(), blocks: vec![Block::default()], current: ENTRY }
    }

    pub fn register(&mut self, ty: Type) -> Reg {
        self.registers.push(Register { ty, name: None });
        Reg(self.registers.len() as u32 - 1)
    }

    pub fn type_of(&self, operand: &Operand) -> Type {
        match operand {
            Operand::Reg(reg) => self.registers[reg.0 as usize].ty,
            Operand::Int(_) => Type::Int,
            Operand::Bool(_) => Type::Bool,
        }
    }

    pub fn block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId(self.blocks.len() - 1)
    }

    /// Goes on in this block, and tells whether anything leads to it.
    pub fn enter(&mut self, block: BlockId) -> bool {
        self.current = block;
        self.blocks[block.0].entered
    }

    pub fn push(&mut self, instr: Instr) {
        self.blocks[self.current.0].code.push(instr);
    }

    pub fn exit(&mut self, exit: Exit) {
        for target in exit.targets() {
            self.blocks[target.0].entered = true;
        }
        self.blocks[self.current.0].exit = Some(exit);
    }

    pub fn branch(&mut self, condition: Operand, yes: BlockId, no: BlockId) {
        self.exit(match condition {
            Operand::Reg(condition) => Exit::Branch { condition, yes, no },
            known => Exit::Goto(if known == Operand::Bool(true) { yes } else { no }),
        });
    }

    /// The code, and the registers that it uses: the parameters, then the rest in order of appearance.
    pub fn lay_out(mut self, arity: usize) -> (Vec<Instr>, Vec<Register>) {
        for (reg, name) in self.spare_names.drain(..) {
            self.registers[reg.0 as usize].name.get_or_insert(name);
        }
        let order = self.order();
        let mut code = Vec::new();
        let mut starts = vec![0; self.blocks.len()];
        for (position, block) in order.iter().enumerate() {
            starts[block.0] = code.len() as Label;
            code.append(&mut self.blocks[block.0].code);
            // Until the blocks have their places, a label is the number of a block.
            let label = |target: BlockId| target.0 as Label;
            let jump =
                |target| (order.get(position + 1) != Some(&target)).then(|| Instr::Jump { target: label(target) });
            match self.blocks[block.0].exit.take().expect("a block that is reached is finished") {
                Exit::Goto(target) => code.extend(jump(target)),
                Exit::Branch { condition, yes, no } => {
                    code.push(Instr::Branch { condition, otherwise: label(no) });
                    code.extend(jump(yes));
                }
                Exit::Match { src, arms } => {
                    let arms = arms.into_iter().map(|(fields, target)| Arm { fields, target: label(target) }).collect();
                    code.push(Instr::Match { src, arms });
                }
                Exit::Leave(instr) => code.push(instr),
            }
        }
        for instr in &mut code {
            match instr {
                Instr::Jump { target } | Instr::Branch { otherwise: target, .. } => *target = starts[*target as usize],
                Instr::Match { arms, .. } => arms.iter_mut().for_each(|arm| arm.target = starts[arm.target as usize]),
                _ => {}
            }
        }
        let registers = renumber(&mut code, self.registers, arity);
        (code, registers)
    }

    /// A block comes after all that lead to it, and straight after the last of them where it can.
    fn order(&mut self) -> Vec<BlockId> {
        self.skip_empty_blocks();
        let targets = |block: BlockId| self.blocks[block.0].exit.as_ref().map_or(Vec::new(), Exit::targets);
        let mut waiting_for = vec![0; self.blocks.len()];
        let mut reached = vec![ENTRY];
        while let Some(block) = reached.pop() {
            for target in targets(block) {
                waiting_for[target.0] += 1;
                reached.extend((waiting_for[target.0] == 1).then_some(target));
            }
        }
        let (mut order, mut ready) = (Vec::new(), vec![ENTRY]);
        while let Some(block) = ready.pop() {
            order.push(block);
            for target in targets(block).into_iter().rev() {
                waiting_for[target.0] -= 1;
                ready.extend((waiting_for[target.0] == 0).then_some(target));
            }
        }
        order
    }

    /// Later blocks go first, so that a long chain of empty ones is walked once.
    fn skip_empty_blocks(&mut self) {
        for index in (0..self.blocks.len()).rev() {
            let mut exit = self.blocks[index].exit.take();
            let skip = |target: &mut BlockId| {
                while let Block { code, exit: Some(Exit::Goto(next)), .. } = &self.blocks[target.0]
                    && code.is_empty()
                {
                    *target = *next;
                }
            };
            match &mut exit {
                Some(Exit::Goto(target)) => skip(target),
                Some(Exit::Branch { yes, no, .. }) => [yes, no].into_iter().for_each(skip),
                Some(Exit::Match { arms, .. }) => arms.iter_mut().for_each(|(_, target)| skip(target)),
                Some(Exit::Leave(_)) | None => {}
            }
            self.blocks[index].exit = exit;
        }
    }
}

/// Drops the fields that nothing reads and the registers that nothing mentions.
fn renumber(code: &mut [Instr], registers: Vec<Register>, arity: usize) -> Vec<Register> {
    let mut read = vec![false; registers.len()];
    code.iter_mut().for_each(|instr| each_read(instr, |reg| read[reg.0 as usize] = true));

    let mut old: Vec<_> = registers.into_iter().map(Some).collect();
    let mut new: Vec<_> = old[..arity].iter_mut().flat_map(Option::take).collect();
    let mut numbers: Vec<_> = (0..old.len() as u32).collect();
    let mut rename = |reg: &mut Reg| {
        if let Some(register) = old[reg.0 as usize].take() {
            numbers[reg.0 as usize] = new.len() as u32;
            new.push(register);
        }
        reg.0 = numbers[reg.0 as usize];
    };
    for instr in code {
        each_read(instr, &mut rename);
        match instr {
            Instr::Move { dst, .. }
            | Instr::Arith { dst, .. }
            | Instr::Compare { dst, .. }
            | Instr::Construct { dst, .. }
            | Instr::Call { dst, .. } => rename(dst),
            Instr::Match { arms, .. } => {
                for field in arms.iter_mut().flat_map(|arm| &mut arm.fields) {
                    field.take_if(|reg| !read[reg.0 as usize]);
                    field.iter_mut().for_each(&mut rename);
                }
            }
            Instr::Branch { .. } | Instr::Jump { .. } | Instr::TailCall { .. } | Instr::Return { .. } => {}
        }
    }
    new
}

fn each_read(instr: &mut Instr, mut visit: impl FnMut(&mut Reg)) {
    let mut operand = |operand: &mut Operand| {
        if let Operand::Reg(reg) = operand {
            visit(reg);
        }
    };
    match instr {
        Instr::Move { src, .. } | Instr::Return { src } => operand(src),
        Instr::Arith { left, right, .. } | Instr::Compare { left, right, .. } => {
            [left, right].into_iter().for_each(operand)
        }
        Instr::Construct { fields: all, .. } | Instr::Call { args: all, .. } | Instr::TailCall { args: all, .. } => {
            all.iter_mut().for_each(operand);
        }
        Instr::Match { src: reg, .. } | Instr::Branch { condition: reg, .. } => visit(reg),
        Instr::Jump { .. } => {}
    }
}
