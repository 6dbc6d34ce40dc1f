//! A function as a graph of blocks in SSA form, over single words.

use std::mem;

use fixedbitset::FixedBitSet;
use specc_vm::{Arith, FuncId, Int, Tag};

use crate::code::Test;
use crate::word::Word;

pub type Var = usize;
pub type BlockId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Var(Var),
    Immediate(Word),
}

/// `results = action(args)`
pub struct Statement {
    pub results: Vec<Var>,
    pub action: Action,
    pub args: Vec<Atom>,
    /// The steps of the block up to and including the instruction that this came from.
    pub steps: u32,
}

pub enum Action {
    Big(Int),
    Arith(Arith),
    Alloc(Tag),
    Load(u32),
    Tag,
    Call(FuncId),
}

/// How a block ends, given its [`Block::exit_args`].
#[derive(Clone, Copy, Default)]
pub enum Exit {
    Jump(BlockId),
    /// Both targets have no parameters and no other way in.
    Branch {
        test: Test,
        then: BlockId,
        otherwise: BlockId,
    },
    TailCall(FuncId),
    #[default]
    Return,
}

#[derive(Default)]
pub struct Block {
    pub params: Vec<Var>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub exit_args: Vec<Atom>,
    /// The bytecode instructions that a pass through the block stands for.
    pub steps: u32,
    /// Whether later blocks jump back here.
    pub is_loop: bool,
}

/// Block 0 is the entry, and its parameters are the function's. Only a loop jumps to a lower number.
#[derive(Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
    pub vars: usize,
}

pub fn vars(atoms: &[Atom]) -> impl Iterator<Item = Var> + '_ {
    atoms.iter().filter_map(|atom| if let Atom::Var(var) = atom { Some(*var) } else { None })
}

impl Exit {
    fn successors(self) -> impl DoubleEndedIterator<Item = BlockId> {
        let targets = match self {
            Exit::Jump(target) => [Some(target), None],
            Exit::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Exit::TailCall(_) | Exit::Return => [None, None],
        };
        targets.into_iter().flatten()
    }
}

impl Graph {
    pub fn callees(&self) -> impl Iterator<Item = FuncId> + '_ {
        self.blocks.iter().flat_map(|block| {
            let calls = block.statements.iter().filter_map(|statement| match statement.action {
                Action::Call(callee) => Some(callee),
                _ => None,
            });
            calls.chain(if let Exit::TailCall(callee) = block.exit { Some(callee) } else { None })
        })
    }

    /// Removes the statements and parameters that nothing depends on. Calls stay, since they take steps.
    pub fn remove_dead_code(&mut self) {
        let mut inputs = vec![Vec::new(); self.vars];
        let mut pending = self.blocks[0].params.clone();
        for block in &self.blocks {
            for statement in &block.statements {
                match statement.action {
                    Action::Call(_) => pending.extend(vars(&statement.args)),
                    _ => inputs[statement.results[0]].extend(vars(&statement.args)),
                }
            }
            if let Exit::Jump(target) = block.exit {
                for (&param, arg) in self.blocks[target].params.iter().zip(&block.exit_args) {
                    inputs[param].extend(vars(&[*arg]));
                }
            } else {
                pending.extend(vars(&block.exit_args));
            }
        }
        let mut needed = FixedBitSet::with_capacity(self.vars);
        while let Some(var) = pending.pop() {
            needed.insert(var);
            pending.append(&mut inputs[var]);
        }

        for id in 0..self.blocks.len() {
            if let Exit::Jump(target) = self.blocks[id].exit {
                let args = mem::take(&mut self.blocks[id].exit_args).into_iter().zip(&self.blocks[target].params);
                self.blocks[id].exit_args = args.filter(|&(_, &param)| needed[param]).map(|(arg, _)| arg).collect();
            }
        }
        for block in &mut self.blocks {
            block.params.retain(|&param| needed[param]);
            block.statements.retain(|it| matches!(it.action, Action::Call(_)) || needed[it.results[0]]);
        }
    }

    /// Reverse postorder: only loops go backward, and a branch is followed by one of its targets. That is the one which
    /// stays in the loop, if only one does.
    pub fn order(&self) -> Vec<BlockId> {
        let depths = self.loop_depths();
        let mut seen = FixedBitSet::with_capacity(self.blocks.len());
        let (mut path, mut order) = (vec![0], Vec::new());
        while let Some(&block) = path.last() {
            let unseen = self.blocks[block].exit.successors().rev().filter(|&next| !seen[next]);
            match unseen.min_by_key(|&next| depths[next]) {
                Some(next) => {
                    seen.insert(next);
                    path.push(next);
                }
                None => order.extend(path.pop()),
            }
        }
        order.reverse();
        order
    }

    /// For each block, the number of loops that it is in.
    fn loop_depths(&self) -> Vec<u32> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            block.exit.successors().for_each(|next| predecessors[next].push(id));
        }
        let mut depths = vec![0; self.blocks.len()];
        for header in (0..self.blocks.len()).filter(|&id| self.blocks[id].is_loop) {
            let mut inside = FixedBitSet::with_capacity(self.blocks.len());
            let mut pending = predecessors[header].clone();
            while let Some(id) = pending.pop() {
                if id >= header && !inside.put(id) {
                    depths[id] += 1;
                    pending.extend(&predecessors[id]);
                }
            }
        }
        depths
    }

    /// For each block, the variables that later blocks read, other than through their parameters.
    pub fn live_out(&self, order: &[BlockId]) -> Vec<FixedBitSet> {
        let mut live_in = vec![FixedBitSet::with_capacity(self.vars); self.blocks.len()];
        let mut live_out = live_in.clone();
        let mut changed = true;
        while mem::take(&mut changed) {
            for &id in order.iter().rev() {
                let block = &self.blocks[id];
                block.exit.successors().for_each(|next| live_out[id].union_with(&live_in[next]));
                let mut live = live_out[id].clone();
                live.extend(vars(&block.exit_args));
                for statement in block.statements.iter().rev() {
                    statement.results.iter().for_each(|&result| live.remove(result));
                    live.extend(vars(&statement.args));
                }
                block.params.iter().for_each(|&param| live.remove(param));
                changed |= block.is_loop && live != live_in[id];
                live_in[id] = live;
            }
        }
        live_out
    }
}
