//! Builds the [`Graph`] of a function by executing its bytecode symbolically.
//!
//! Paths that meet are kept apart for as long as their instructions need no code. That one rule removes moves, tuples,
//! Booleans that are only tested, and constructors that are matched at once, also across inlined calls.

use std::ops::Range;
use std::{iter, mem};

use rustc_hash::FxHashMap;
use specc_vm::{Arith, Arm, DataId, FuncId, Function, Instr, Operand, Program, Reg, Tag, Type};

use super::graph::{Action, Atom, Block, BlockId, Exit, Graph, Statement, Var};
use super::inlining::Inlining;
use crate::code::Test;
use crate::layout::Layouts;
use crate::word::Word;

/// The most paths that pass an instruction side by side.
const MAX_PATHS: usize = 16;

pub fn build(program: &Program, layouts: &Layouts, id: FuncId) -> Graph {
    let (graph, objects) = Default::default();
    let mut builder = Builder { program, layouts, graph, objects, inlining: Inlining::new(id) };
    let entry = builder.block();
    let args = (0..layouts.total_width(program[id].params())).map(|_| builder.param(entry)).collect();
    for (block, results) in builder.body(id, entry, args, true) {
        builder.end(block, Exit::Return, results);
    }
    builder.graph
}

struct Builder<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    graph: Graph,
    /// What each allocated object was made of.
    objects: FxHashMap<Var, (Tag, Vec<Atom>)>,
    inlining: Inlining,
}

/// One way to reach an instruction: a block that has not ended yet, and the words in the registers.
struct Path {
    block: BlockId,
    words: Vec<Option<Atom>>,
}

/// The ways out of a function: blocks that have not ended yet, each with its results.
type Returns = Vec<(BlockId, Vec<Atom>)>;

/// One copy of a function's body.
struct Body<'a> {
    id: FuncId,
    function: &'a Function,
    /// Whether its results are those of the whole graph.
    is_tail: bool,
    /// Where each register lies in [`Path::words`].
    registers: Vec<Range<usize>>,
    /// The block to which a tail call of the function itself goes, and the argument words that it takes.
    repeat: Option<(BlockId, Vec<usize>)>,
    arrivals: Vec<Vec<Path>>,
    returns: Returns,
}

impl Body<'_> {
    fn read<'p>(&self, path: &'p Path, reg: Reg) -> impl Iterator<Item = Atom> + use<'p> {
        path.words[self.registers[reg.0 as usize].clone()].iter().map(|word| word.expect("registers are assigned"))
    }

    fn word(&self, path: &Path, reg: Reg) -> Atom {
        self.read(path, reg).next().expect("the register is one word")
    }

    fn write(&self, path: &mut Path, reg: Reg, atoms: impl IntoIterator<Item = Atom>) {
        let words = &mut path.words[self.registers[reg.0 as usize].clone()];
        iter::zip(words, atoms).for_each(|(word, atom)| *word = Some(atom));
    }

    /// Sends a copy of `path` on to instruction `target`, in `block` and with `reg` set.
    fn fork(&mut self, path: &Path, block: BlockId, reg: Reg, atoms: impl IntoIterator<Item = Atom>, target: usize) {
        let mut path = Path { block, words: path.words.clone() };
        self.write(&mut path, reg, atoms);
        self.arrivals[target].push(path);
    }

    fn data(&self, reg: Reg) -> DataId {
        match self.function.registers[reg.0 as usize] {
            Type::Data(id) => id,
            _ => unreachable!("only data types have constructors"),
        }
    }

    /// If the function tail-calls itself, the words of the parameters that can change from turn to turn.
    fn loop_words(&self) -> Option<Vec<usize>> {
        let mut varies = vec![false; self.function.registers.len()];
        let mut repeats = false;
        for instr in &self.function.code {
            match instr {
                Instr::Move { dst, .. }
                | Instr::Arith { dst, .. }
                | Instr::Compare { dst, .. }
                | Instr::Construct { dst, .. }
                | Instr::Call { dst, .. } => varies[dst.0 as usize] = true,
                Instr::Match { arms, .. } => {
                    arms.iter().flat_map(|arm| &arm.fields).flatten().for_each(|dst| varies[dst.0 as usize] = true)
                }
                Instr::TailCall { callee, args } if *callee == self.id => {
                    repeats = true;
                    for (index, arg) in args.iter().enumerate() {
                        varies[index] |= *arg != Operand::Reg(Reg(index as u32));
                    }
                }
                _ => {}
            }
        }
        let params = (0..self.function.params().len()).filter(|&index| varies[index]);
        repeats.then(|| params.flat_map(|index| self.registers[index].clone()).collect())
    }
}

impl<'a> Builder<'a> {
    fn body(&mut self, id: FuncId, block: BlockId, args: Vec<Atom>, is_tail: bool) -> Returns {
        let function = &self.program[id];
        let offsets = self.layouts.offsets(&function.registers);
        let registers = offsets.map(|(ty, offset)| offset..offset + self.layouts.width(ty)).collect();
        let arrivals = function.code.iter().map(|_| Vec::new()).collect();
        let mut body = Body { id, function, is_tail, registers, repeat: None, arrivals, returns: Vec::new() };

        let mut start = Path { block, words: args.iter().copied().map(Some).collect() };
        start.words.resize(self.layouts.total_width(&function.registers), None);
        if let Some(words) = body.loop_words() {
            start.block = self.block();
            self.graph.blocks[start.block].is_loop = true;
            self.end(block, Exit::Jump(start.block), words.iter().map(|&word| args[word]).collect());
            words.iter().for_each(|&word| start.words[word] = Some(self.param(start.block)));
            body.repeat = Some((start.block, words));
        }
        body.arrivals[0].push(start);

        for (at, instr) in function.code.iter().enumerate() {
            let arrivals = mem::take(&mut body.arrivals[at]);
            let few = arrivals.len() <= MAX_PATHS;
            let (mut paths, joined): (Vec<_>, _) =
                arrivals.into_iter().partition(|path| few && self.is_free(&body, path, instr));
            paths.extend(self.join(joined));
            for path in paths {
                self.graph.blocks[path.block].steps += 1;
                self.execute(&mut body, path, instr, at + 1);
            }
        }
        body.returns
    }

    /// Whether an instruction adds no statement and no branch to this path.
    fn is_free(&self, body: &Body, path: &Path, instr: &Instr) -> bool {
        match instr {
            Instr::Move { .. } | Instr::Jump { .. } | Instr::Return { .. } => true,
            Instr::Construct { dst, tag, .. } => !self.layouts.allocates(body.data(*dst), *tag),
            Instr::Match { src, .. } => self.known_constructor(body, path, *src).is_some(),
            Instr::Branch { condition, .. } => matches!(body.word(path, *condition), Atom::Immediate(_)),
            Instr::TailCall { callee, .. } => *callee == body.id,
            Instr::Arith { .. } | Instr::Compare { .. } | Instr::Call { .. } => false,
        }
    }

    fn known_constructor(&self, body: &Body, path: &Path, reg: Reg) -> Option<(Tag, Vec<Atom>)> {
        if self.layouts.is_flat(body.data(reg)) {
            return Some((0, body.read(path, reg).collect()));
        }
        match body.word(path, reg) {
            Atom::Immediate(word) => Some((word.value() as Tag, Vec::new())),
            Atom::Var(var) => self.objects.get(&var).cloned(),
        }
    }

    /// Makes one path of several, with a parameter for each word on which they differ.
    fn join(&mut self, mut paths: Vec<Path>) -> Option<Path> {
        if paths.len() <= 1 {
            return paths.pop();
        }
        let mut joined = Path { block: self.block(), words: paths[0].words.clone() };
        let mut differing = Vec::new();
        for (index, word) in joined.words.iter_mut().enumerate() {
            if paths.iter().any(|path| path.words[index].is_none()) {
                *word = None;
            } else if paths.iter().any(|path| path.words[index] != *word) {
                *word = Some(self.param(joined.block));
                differing.push(index);
            }
        }
        for path in paths {
            self.end(path.block, Exit::Jump(joined.block), differing.iter().filter_map(|&at| path.words[at]).collect());
        }
        Some(joined)
    }

    fn execute(&mut self, body: &mut Body, mut path: Path, instr: &Instr, next: usize) {
        let (dst, atoms) = match instr {
            Instr::Move { dst, src } => (dst, self.operands(body, &path, [src])),
            Instr::Arith { op, dst, left, right } => {
                let args = self.operands(body, &path, [left, right]);
                (dst, vec![self.arith(path.block, *op, args[0], args[1])])
            }
            Instr::Construct { dst, tag, fields } => {
                let fields = self.operands(body, &path, fields);
                (dst, self.construct(path.block, body.data(*dst), *tag, fields))
            }
            Instr::Compare { op, dst, left, right } => {
                let args = self.operands(body, &path, [left, right]);
                for (block, truth) in self.decide(path.block, (*op).into(), args[0], args[1]) {
                    body.fork(&path, block, *dst, [boolean(truth)], next);
                }
                return;
            }
            Instr::Branch { condition, otherwise } => {
                for (block, truth) in self.decide(path.block, Test::Ne, body.word(&path, *condition), boolean(false)) {
                    body.fork(
                        &path,
                        block,
                        *condition,
                        [boolean(truth)],
                        if truth { next } else { *otherwise as usize },
                    );
                }
                return;
            }
            Instr::Match { src, arms } => return self.select(body, &path, *src, arms),
            Instr::Jump { target } => return body.arrivals[*target as usize].push(path),
            Instr::Call { dst, callee, args } => {
                let args = self.operands(body, &path, args);
                for (block, results) in self.call(path.block, *callee, args, false) {
                    body.fork(&path, block, *dst, results, next);
                }
                return;
            }
            Instr::TailCall { callee, args } => {
                let args = self.operands(body, &path, args);
                return match &body.repeat {
                    Some((header, words)) if *callee == body.id => {
                        self.end(path.block, Exit::Jump(*header), words.iter().map(|&word| args[word]).collect())
                    }
                    _ => body.returns.extend(self.call(path.block, *callee, args, body.is_tail)),
                };
            }
            Instr::Return { src } => {
                let results = self.operands(body, &path, [src]);
                return body.returns.push((path.block, results));
            }
        };
        body.write(&mut path, *dst, atoms);
        body.arrivals[next].push(path);
    }

    fn operands<'o>(&mut self, body: &Body, path: &Path, operands: impl IntoIterator<Item = &'o Operand>) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for operand in operands {
            match operand {
                Operand::Reg(reg) => atoms.extend(body.read(path, *reg)),
                Operand::Bool(truth) => atoms.push(boolean(*truth)),
                Operand::Int(int) => atoms.push(match Word::small(int) {
                    Some(word) => Atom::Immediate(word),
                    None => Atom::Var(self.compute(path.block, Action::Big(int.clone()), Vec::new())),
                }),
            }
        }
        atoms
    }

    fn arith(&mut self, block: BlockId, op: Arith, left: Atom, right: Atom) -> Atom {
        if let (Atom::Immediate(left), Atom::Immediate(right)) = (left, right)
            && let Some(result) = Word::small(op.apply(&left.value().into(), &right.value().into()))
        {
            return Atom::Immediate(result);
        }
        let swap = matches!((op, left), (Arith::Add | Arith::Mul, Atom::Immediate(_)));
        Atom::Var(self.compute(block, Action::Arith(op), if swap { vec![right, left] } else { vec![left, right] }))
    }

    fn construct(&mut self, block: BlockId, data: DataId, tag: Tag, fields: Vec<Atom>) -> Vec<Atom> {
        if self.layouts.is_flat(data) {
            fields
        } else if fields.is_empty() {
            vec![immediate(tag)]
        } else {
            let object = self.compute(block, Action::Alloc(tag), fields.clone());
            self.objects.insert(object, (tag, fields));
            vec![Atom::Var(object)]
        }
    }

    /// The outcomes that a test can have, each with the block in which it goes on.
    fn decide(&mut self, block: BlockId, test: Test, left: Atom, right: Atom) -> Vec<(BlockId, bool)> {
        let (then, otherwise) = match (left, right) {
            (Atom::Immediate(left), Atom::Immediate(right)) => return vec![(block, test.holds(left.0.cmp(&right.0)))],
            (Atom::Immediate(_), _) => self.branch(block, test.swapped(), right, left),
            _ => self.branch(block, test, left, right),
        };
        vec![(then, true), (otherwise, false)]
    }

    fn branch(&mut self, block: BlockId, test: Test, left: Atom, right: Atom) -> (BlockId, BlockId) {
        let (then, otherwise) = (self.block(), self.block());
        self.end(block, Exit::Branch { test, then, otherwise }, vec![left, right]);
        (then, otherwise)
    }

    fn select(&mut self, body: &mut Body, path: &Path, src: Reg, arms: &[Arm]) {
        let (data, layouts) = (body.data(src), self.layouts);
        let cases = match self.known_constructor(body, path, src) {
            Some((tag, words)) => vec![(path.block, tag, words)],
            None => {
                let value = body.word(path, src);
                let cases = self.dispatch(path.block, data, value, arms.len() as Tag);
                let load = |(block, tag)| {
                    let words = 0..layouts.total_width(layouts.fields(data, tag)) as u32;
                    let loads = words.map(|index| Atom::Var(self.compute(block, Action::Load(index), vec![value])));
                    (block, tag, loads.collect())
                };
                cases.into_iter().map(load).collect()
            }
        };
        for (block, tag, words) in cases {
            let arm = &arms[tag as usize];
            let mut path = Path { block, words: path.words.clone() };
            for (dst, (_, offset)) in iter::zip(&arm.fields, layouts.offsets(layouts.fields(data, tag))) {
                if let Some(dst) = *dst {
                    body.write(&mut path, dst, words[offset..].iter().copied());
                }
            }
            body.arrivals[arm.target as usize].push(path);
        }
    }

    /// Branches on the constructor of `value`, and gives the block for each.
    fn dispatch(&mut self, block: BlockId, data: DataId, value: Atom, constructors: Tag) -> Vec<(BlockId, Tag)> {
        if constructors == 2
            && let Some(bare) = (0..2).find(|&tag| !self.layouts.allocates(data, tag))
        {
            let (then, otherwise) = self.branch(block, Test::Ne, value, immediate(bare));
            return vec![(otherwise, bare), (then, 1 - bare)];
        }
        let tag = Atom::Var(self.compute(block, Action::Tag, vec![value]));
        let mut cases = Vec::new();
        let mut pending = vec![(block, 0..constructors)];
        while let Some((block, tags)) = pending.pop() {
            if tags.len() == 1 {
                cases.push((block, tags.start));
            } else {
                let middle = tags.start.midpoint(tags.end);
                let (low, high) = self.branch(block, Test::Lt, tag, immediate(middle));
                pending.extend([(high, middle..tags.end), (low, tags.start..middle)]);
            }
        }
        cases
    }

    fn call(&mut self, block: BlockId, callee: FuncId, args: Vec<Atom>, is_tail: bool) -> Returns {
        if self.inlining.enter(self.program, callee) {
            let returns = self.body(callee, block, args, is_tail);
            self.inlining.leave();
            returns
        } else if is_tail {
            self.end(block, Exit::TailCall(callee), args);
            Vec::new()
        } else {
            let results: Vec<Var> = (0..self.layouts.width(self.program[callee].result)).map(|_| self.var()).collect();
            let atoms = results.iter().copied().map(Atom::Var).collect();
            self.push(block, results, Action::Call(callee), args);
            vec![(block, atoms)]
        }
    }

    fn var(&mut self) -> Var {
        self.graph.vars += 1;
        self.graph.vars - 1
    }

    fn block(&mut self) -> BlockId {
        self.graph.blocks.push(Block::default());
        self.graph.blocks.len() - 1
    }

    fn param(&mut self, block: BlockId) -> Atom {
        let var = self.var();
        self.graph.blocks[block].params.push(var);
        Atom::Var(var)
    }

    fn compute(&mut self, block: BlockId, action: Action, args: Vec<Atom>) -> Var {
        let result = self.var();
        self.push(block, vec![result], action, args);
        result
    }

    fn push(&mut self, block: BlockId, results: Vec<Var>, action: Action, args: Vec<Atom>) {
        let block = &mut self.graph.blocks[block];
        block.statements.push(Statement { results, action, args, steps: block.steps });
    }

    fn end(&mut self, block: BlockId, exit: Exit, args: Vec<Atom>) {
        let block = &mut self.graph.blocks[block];
        (block.exit, block.exit_args) = (exit, args);
    }
}

fn boolean(truth: bool) -> Atom {
    Atom::Immediate(if truth { Word::TRUE } else { Word::FALSE })
}

fn immediate(tag: Tag) -> Atom {
    Atom::Immediate(Word::immediate(tag.into()))
}
