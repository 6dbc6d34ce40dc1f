//! From [`Code`] to Cranelift's instructions.
//!
//! Each tracked slot is a variable. It is stored when a call or an exit needs it in the frame, and loaded when it is
//! next read.

use std::mem::{self, offset_of};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};

use super::arithmetic::{arith, leave_if};
use super::facts::{Analysis, Facts, Family, Slots, TRACKED, live};
use crate::code::{Code, Op, Pc, Registers, Slot, Source, Test};
use crate::word::{Link, Word};

const TRUSTED: MemFlagsData = MemFlagsData::trusted();
const WORD: i32 = Word::BYTES as i32;
/// The offset of the header from a pointer to an object.
const HEADER: i32 = -Word::POINTER as i32;

pub fn translate(code: &Code, analysis: &Analysis, function: &mut Function, target: TargetFrontendConfig) {
    let mut context = FunctionBuilderContext::new();
    let mut translator = Translator::new(code, analysis, FunctionBuilder::new(function, &mut context));
    translator.entries();
    translator.operations();
    for (family, &block) in analysis.families.iter().zip(&translator.returns.clone()) {
        translator.follow_link(family, block);
    }
    translator.exits();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(target);
}

/// The start of an operation that control can jump to.
#[derive(Clone, Copy)]
struct Label {
    block: Block,
    /// The slots that are in their variables on all the ways here so far.
    loaded: Option<Slots>,
}

struct Translator<'a> {
    code: &'a Code,
    analysis: &'a Analysis,
    builder: FunctionBuilder<'a>,
    /// The address of the [`Registers`].
    registers: Value,
    fuel: Variable,
    frame: Variable,
    free: Variable,
    slots: Vec<Variable>,
    /// The slots whose values are in their variables.
    loaded: Slots,
    labels: Vec<Option<Label>>,
    /// For each family, the block that follows the link, with the results in their variables.
    returns: Vec<Block>,
    /// The blocks that stop before an operation.
    exits: Vec<(Block, Pc)>,
    /// Writes the registers back. It takes the address to stop at.
    epilogue: Block,
}

impl<'a> Translator<'a> {
    fn new(code: &'a Code, analysis: &'a Analysis, mut builder: FunctionBuilder<'a>) -> Translator<'a> {
        let start = builder.create_block();
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        builder.seal_block(start);
        let mut labels = vec![None; code.ops.len()];
        for (pc, op) in (0..).zip(&code.ops) {
            let target = match *op {
                Op::Branch { target, .. } | Op::Jump { target, .. } => target,
                Op::Enter | Op::Loop => pc,
                Op::Call { .. } => pc + 1,
                _ => continue,
            };
            labels[target as usize].get_or_insert_with(|| Label { block: builder.create_block(), loaded: None });
        }
        Translator {
            code,
            analysis,
            registers: builder.block_params(start)[0],
            fuel: builder.declare_var(I64),
            frame: builder.declare_var(I64),
            free: builder.declare_var(I64),
            slots: (0..TRACKED).map(|_| builder.declare_var(I64)).collect(),
            loaded: Slots::NONE,
            labels,
            returns: analysis.families.iter().map(|_| builder.create_block()).collect(),
            exits: Vec::new(),
            epilogue: builder.create_block(),
            builder,
        }
    }

    /// The variables that mirror fields of [`Registers`], with their offsets.
    fn mirrors(&self) -> [(Variable, usize); 3] {
        [
            (self.fuel, offset_of!(Registers, fuel)),
            (self.frame, offset_of!(Registers, frame)),
            (self.free, offset_of!(Registers, free)),
        ]
    }

    /// The operations that native code can reach. The call at address 0 and the halt are left to the interpreter.
    fn reachable(&self) -> impl Iterator<Item = (Pc, &'a Op, Facts)> + use<'a> {
        let all = (0..).zip(&self.code.ops).zip(&self.analysis.facts);
        all.skip_while(|((_, op), _)| !matches!(op, Op::Enter))
            .filter_map(|((pc, op), facts)| Some((pc, op, (*facts)?)))
    }

    /// Takes over from the interpreter, if what is assumed at that point holds.
    fn entries(&mut self) {
        for (variable, offset) in self.mirrors() {
            let value = self.register(offset);
            self.builder.def_var(variable, value);
        }
        let is_entry = |(_, op, _): &(_, &Op, _)| matches!(op, Op::Enter | Op::Loop | Op::Return { .. });
        let entries: Vec<_> = self.reachable().filter(is_entry).map(|at| (at, self.builder.create_block())).collect();
        let decline = self.builder.create_block();
        let mut switch = Switch::new();
        entries.iter().for_each(|&((pc, ..), block)| switch.set_entry(pc.into(), block));
        let pc = self.register(offset_of!(Registers, pc));
        switch.emit(&mut self.builder, pc, decline);

        for ((pc, op, facts), block) in entries {
            self.start_cold(block);
            self.loaded = Slots::NONE;
            self.check_immediates(facts.immediate.iter(), decline);
            match *op {
                Op::Return { steps, results } => self.leave(pc, steps, results),
                _ => self.jump(pc),
            }
        }
        self.start_cold(decline);
        let no = self.builder.ins().iconst(I8, 0);
        self.builder.ins().return_(&[no]);
    }

    fn operations(&mut self) {
        let mut falls_through = false;
        for (pc, op, facts) in self.reachable() {
            if let Some(Label { block, .. }) = self.labels[pc as usize] {
                if falls_through {
                    self.jump(pc);
                }
                self.builder.switch_to_block(block);
                // A poll, and the operation after a call, have ways in that are still to be translated.
                let complete =
                    !matches!(op, Op::Enter | Op::Loop) && !matches!(self.code.ops[pc as usize - 1], Op::Call { .. });
                self.loaded = self.labels[pc as usize]
                    .and_then(|label| label.loaded)
                    .filter(|_| complete)
                    .unwrap_or(self.unstored(pc));
            }
            self.operation(pc, op, facts);
            falls_through = !matches!(op, Op::Jump { .. } | Op::Call { .. } | Op::Return { .. });
        }
    }

    fn operation(&mut self, pc: Pc, op: &Op, facts: Facts) {
        if facts.unchecked(op).next().is_some() {
            let exit = self.exit(pc);
            self.check_immediates(facts.unchecked(op), exit);
        }
        match *op {
            Op::Move { dst, src } => {
                let value = self.source(src);
                self.write(dst, value);
            }
            Op::Big { dst, .. } => {
                // The rest of the function may be reached in other ways, so it is translated as if this went on.
                let (exit, always) = (self.exit(pc), self.builder.ins().iconst(I64, 1));
                leave_if(&mut self.builder, always, exit);
                self.write(dst, always);
            }
            Op::Arith { op, dst, left, right } => {
                let constant = if let Source::Immediate(word) = right { Some(word) } else { None };
                let (left, right, exit) = (self.read(left), self.source(right), self.exit(pc));
                let result = arith(&mut self.builder, op, left, right, constant, exit);
                self.write(dst, result);
            }
            Op::Alloc { dst, tag, ref fields } => {
                let object = self.alloc(pc, Word::header(tag, fields.len()), fields);
                self.write(dst, object);
            }
            Op::Load { dst, object, index } => {
                let object = self.read(object);
                let field = self.builder.ins().load(I64, TRUSTED, object, HEADER + WORD * (1 + index as i32));
                self.write(dst, field);
            }
            Op::Tag { dst, src } => {
                let word = self.read(src);
                let tag = self.tag(word);
                self.write(dst, tag);
            }
            Op::Branch { test, left, right, target } => {
                let (left, right) = (self.read(left), self.source(right));
                let holds = self.builder.ins().icmp(condition(test), left, right);
                let target = self.prepare(target);
                leave_if(&mut self.builder, holds, target);
            }
            Op::Jump { steps, target } => {
                self.charge(steps);
                self.jump(target);
            }
            Op::Enter => {
                let (frame, last) =
                    (self.builder.use_var(self.frame), self.register(offset_of!(Registers, last_frame)));
                let full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, frame, last);
                self.stop_if(full, pc);
                self.poll(pc);
            }
            Op::Loop => self.poll(pc),
            Op::Call { steps, target, window, args, .. } => {
                self.charge(steps);
                self.call(Link::new(pc + 1, window).native(), facts, args);
                self.jump(target);
            }
            Op::Return { steps, results } => self.leave(pc, steps, results),
            Op::Halt { .. } => unreachable!("the halt comes before the first function"),
        }
    }

    fn check_immediates(&mut self, slots: impl Iterator<Item = Slot>, otherwise: Block) {
        let words: Vec<Value> = slots.map(|slot| self.read(slot)).collect();
        if let Some(all) = words.into_iter().reduce(|all, word| self.builder.ins().bor(all, word)) {
            let is_pointer = self.is_pointer(all);
            leave_if(&mut self.builder, is_pointer, otherwise);
        }
    }

    fn is_pointer(&mut self, value: Value) -> Value {
        self.builder.ins().band_imm_s(value, Word::POINTER)
    }

    fn alloc(&mut self, pc: Pc, header: Word, fields: &[Slot]) -> Value {
        let object = self.builder.use_var(self.free);
        let end = self.builder.ins().iadd_imm_s(object, i64::from(WORD) * (1 + fields.len() as i64));
        let limit = self.register(offset_of!(Registers, nursery_end));
        let full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, end, limit);
        self.stop_if(full, pc);
        self.builder.def_var(self.free, end);
        let header = self.builder.ins().iconst(I64, header.0);
        self.builder.ins().store(TRUSTED, header, object, 0);
        for (index, &field) in (1..).zip(fields) {
            let value = self.read(field);
            self.builder.ins().store(TRUSTED, value, object, WORD * index);
        }
        self.builder.ins().iadd_imm_s(object, Word::POINTER)
    }

    fn tag(&mut self, word: Value) -> Value {
        let (object, done) = (self.builder.create_block(), self.builder.create_block());
        let is_pointer = self.is_pointer(word);
        self.builder.ins().brif(is_pointer, object, &[], done, &[word.into()]);
        self.builder.switch_to_block(object);
        let header = self.builder.ins().load(I64, TRUSTED, word, HEADER);
        let tag = self.builder.ins().band_imm_s(header, i64::from(u32::MAX));
        self.builder.ins().jump(done, &[tag.into()]);
        let tag = self.builder.append_block_param(done, I64);
        self.builder.switch_to_block(done);
        tag
    }

    fn charge(&mut self, steps: i32) {
        self.add_to(self.fuel, -i64::from(steps));
    }

    fn poll(&mut self, pc: Pc) {
        let fuel = self.builder.use_var(self.fuel);
        let spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.stop_if(spent, pc);
    }

    /// Pushes a frame, and passes the arguments in the variables of its first slots.
    fn call(&mut self, link: Link, facts: Facts, args: u32) {
        let window = link.window() as Slot;
        self.store(Slots::range(0..window - 1).without(facts.stored));
        let (frame, link) = (self.builder.use_var(self.frame), self.builder.ins().iconst(I64, link.0.0));
        self.builder.ins().store(TRUSTED, link, frame, WORD * (window as i32 - 1));
        let args: Vec<Value> = (0..args.min(TRACKED)).map(|index| self.read(window + index)).collect();
        self.add_to(self.frame, i64::from(WORD) * i64::from(window));
        self.loaded = Slots::NONE;
        (0..).zip(args).for_each(|(slot, value)| self.write(slot, value));
    }

    fn leave(&mut self, pc: Pc, steps: i32, results: u32) {
        self.charge(steps);
        self.load(Slots::range(0..results));
        self.builder.ins().jump(self.returns[self.analysis.family_of[pc as usize]], &[]);
    }

    /// Returns to one of the calls that native code makes to `family`, or else to the interpreter.
    fn follow_link(&mut self, family: &Family, block: Block) {
        if family.immediate.is_none() {
            return;
        }
        self.builder.switch_to_block(block);
        let calls = family.calls.iter().filter(|&&pc| pc > 0 && self.analysis.facts[pc as usize].is_some());
        let calls: Vec<_> = calls.map(|&pc| (pc, self.builder.create_block())).collect();
        let foreign = self.builder.create_block();
        let frame = self.builder.use_var(self.frame);
        let link = self.builder.ins().load(I64, TRUSTED, frame, -WORD);
        let address = self.builder.ins().ireduce(I32, link);
        let mut switch = Switch::new();
        calls
            .iter()
            .for_each(|&(pc, block)| switch.set_entry((Link::new(pc + 1, 0).native().0.0 as u32).into(), block));
        switch.emit(&mut self.builder, address, foreign);

        let results = Slots::range(0..family.results);
        for (pc, block) in calls {
            let window = self.code.ops[pc as usize].writes().start;
            self.builder.switch_to_block(block);
            self.loaded = results;
            let values: Vec<Value> = results.iter().map(|slot| self.read(slot)).collect();
            self.add_to(self.frame, -i64::from(WORD) * i64::from(window));
            self.loaded = Slots::NONE;
            (window..).zip(values).for_each(|(slot, value)| self.write(slot, value));
            self.jump(pc + 1);
        }

        self.start_cold(foreign);
        self.store(results);
        let (pc, window) = (self.bits(link, Link::PC_BITS), self.bits(link, Link::WINDOW_BITS));
        let distance = self.builder.ins().imul_imm_s(window, i64::from(WORD));
        let frame = self.builder.ins().isub(frame, distance);
        self.builder.def_var(self.frame, frame);
        self.builder.ins().jump(self.epilogue, &[pc.into()]);
    }

    fn bits(&mut self, value: Value, bits: std::ops::Range<u32>) -> Value {
        let shifted = self.builder.ins().ushr_imm_u(value, i64::from(bits.start));
        self.builder.ins().band_imm_s(shifted, (1 << bits.len()) - 1)
    }

    /// The block that stops before the operation at `pc`, which is the one being translated.
    fn exit(&mut self, pc: Pc) -> Block {
        if self.exits.last().is_none_or(|&(_, last)| last != pc) {
            self.exits.push((self.builder.create_block(), pc));
        }
        self.exits[self.exits.len() - 1].0
    }

    fn stop_if(&mut self, condition: Value, pc: Pc) {
        let exit = self.exit(pc);
        leave_if(&mut self.builder, condition, exit);
    }

    fn exits(&mut self) {
        for (block, pc) in mem::take(&mut self.exits) {
            self.start_cold(block);
            self.store(self.unstored(pc));
            let pc = self.builder.ins().iconst(I64, i64::from(pc));
            self.builder.ins().jump(self.epilogue, &[pc.into()]);
        }
        let pc = self.builder.append_block_param(self.epilogue, I64);
        self.start_cold(self.epilogue);
        self.builder.ins().store(TRUSTED, pc, self.registers, offset_of!(Registers, pc) as i32);
        for (variable, offset) in self.mirrors() {
            let value = self.builder.use_var(variable);
            self.builder.ins().store(TRUSTED, value, self.registers, offset as i32);
        }
        let yes = self.builder.ins().iconst(I8, 1);
        self.builder.ins().return_(&[yes]);
    }

    fn start_cold(&mut self, block: Block) {
        self.builder.set_cold_block(block);
        self.builder.switch_to_block(block);
    }

    /// The live slots that must be in their variables at `pc`.
    fn unstored(&self, pc: Pc) -> Slots {
        live(self.code, pc).without(self.analysis.facts[pc as usize].expect("the operation is reachable").stored)
    }

    /// Gets ready to go to `target`.
    fn prepare(&mut self, target: Pc) -> Block {
        self.load(self.unstored(target));
        let label = self.labels[target as usize].as_mut().expect("every target has a label");
        label.loaded = Some(label.loaded.unwrap_or(self.loaded).and(self.loaded));
        label.block
    }

    fn jump(&mut self, target: Pc) {
        let block = self.prepare(target);
        self.builder.ins().jump(block, &[]);
    }

    fn register(&mut self, offset: usize) -> Value {
        self.builder.ins().load(I64, TRUSTED, self.registers, offset as i32)
    }

    fn add_to(&mut self, variable: Variable, amount: i64) {
        let value = self.builder.use_var(variable);
        let sum = self.builder.ins().iadd_imm_s(value, amount);
        self.builder.def_var(variable, sum);
    }

    fn source(&mut self, source: Source) -> Value {
        match source {
            Source::Slot(slot) => self.read(slot),
            Source::Immediate(word) => self.builder.ins().iconst(I64, word.0),
        }
    }

    fn read(&mut self, slot: Slot) -> Value {
        if self.loaded.contains(slot) {
            return self.builder.use_var(self.slots[slot as usize]);
        }
        let frame = self.builder.use_var(self.frame);
        let value = self.builder.ins().load(I64, TRUSTED, frame, WORD * slot as i32);
        if slot < TRACKED {
            self.write(slot, value);
        }
        value
    }

    fn write(&mut self, slot: Slot, value: Value) {
        match self.slots.get(slot as usize) {
            Some(&variable) => self.builder.def_var(variable, value),
            None => self.store_value(slot, value),
        }
        self.loaded.set(slot, true);
    }

    fn load(&mut self, slots: Slots) {
        for slot in slots.without(self.loaded).iter() {
            self.read(slot);
        }
    }

    /// The slots must be in their variables.
    fn store(&mut self, slots: Slots) {
        for slot in slots.iter() {
            let value = self.builder.use_var(self.slots[slot as usize]);
            self.store_value(slot, value);
        }
    }

    fn store_value(&mut self, slot: Slot, value: Value) {
        let frame = self.builder.use_var(self.frame);
        self.builder.ins().store(TRUSTED, value, frame, WORD * slot as i32);
    }
}

fn condition(test: Test) -> IntCC {
    match test {
        Test::Eq => IntCC::Equal,
        Test::Ne => IntCC::NotEqual,
        Test::Lt => IntCC::SignedLessThan,
        Test::Le => IntCC::SignedLessThanOrEqual,
        Test::Gt => IntCC::SignedGreaterThan,
        Test::Ge => IntCC::SignedGreaterThanOrEqual,
    }
}
