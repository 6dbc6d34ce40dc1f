//! Lays graphs out as [`Code`]: gives each variable a slot, and decides where steps are charged.
//!
//! The first path to reach a block fixes where its variables are and how many steps are still uncharged. Any other
//! path makes up the difference, with moves and with a charge that may be negative.

use std::iter;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use specc_vm::FuncId;

use super::frame::{Frame, sequence};
use super::graph::{Action, Atom, Block, BlockId, Exit, Graph, Statement, Var, vars};
use crate::LoadError;
use crate::code::{Code, OUTER_WINDOW, Op, Pc, Slot, Source};
use crate::word::Link;

/// The most that operations times slots may be: the bits that it takes to say what is live where.
const MAX_LIVENESS_BITS: usize = 1 << 34;

#[derive(Default)]
pub struct Emitter {
    ops: Vec<Op>,
    uncharged: Vec<u32>,
    entries: FxHashMap<FuncId, Pc>,
    calls: Vec<(usize, FuncId)>,
}

impl Emitter {
    pub fn new(entry: FuncId, args: u32, results: u32) -> Emitter {
        let mut emitter = Emitter::default();
        emitter.push_call(entry, Op::Call { steps: 0, target: 0, window: OUTER_WINDOW, args, results }, 0);
        emitter.push(Op::Halt { results }, 0);
        emitter
    }

    pub fn function(&mut self, id: FuncId, graph: &Graph) {
        self.entries.insert(id, self.ops.len() as Pc);
        self.push(Op::Enter, 0);
        let order = graph.order();
        let mut function = FunctionEmitter {
            out: self,
            graph,
            live_out: graph.live_out(&order),
            hints: vec![None; graph.vars],
            arrivals: vec![None; graph.blocks.len()],
            jumps: Vec::new(),
            here: State::default(),
        };
        function.emit(&order);
    }

    pub fn finish(mut self) -> Result<Code, LoadError> {
        for (at, callee) in self.calls {
            *target_of(&mut self.ops[at]) = self.entries[&callee];
        }
        let mut frame_size = 0;
        for op in &self.ops {
            // A call that has neither arguments nor results still writes its link.
            frame_size = frame_size.max(op.writes().end as usize);
            op.reads(|slot| frame_size = frame_size.max(slot as usize + 1));
        }
        if self.ops.len() >= Link::PC_LIMIT || self.ops.len().saturating_mul(frame_size) > MAX_LIVENESS_BITS {
            return Err(LoadError::TooLarge);
        }
        Ok(Code::new(self.ops, self.uncharged, frame_size))
    }

    fn push(&mut self, op: Op, uncharged: i32) {
        self.ops.push(op);
        self.uncharged.push(uncharged.max(0) as u32);
    }

    fn push_call(&mut self, callee: FuncId, op: Op, uncharged: i32) {
        self.calls.push((self.ops.len(), callee));
        self.push(op, uncharged);
    }
}

fn target_of(op: &mut Op) -> &mut Pc {
    match op {
        Op::Branch { target, .. } | Op::Jump { target, .. } | Op::Call { target, .. } => target,
        _ => unreachable!("{op:?} has no target"),
    }
}

#[derive(Clone, Default)]
struct State {
    frame: Frame,
    uncharged: i32,
}

/// Where a variable is wanted next. To compute it there saves a move.
#[derive(Clone, Copy)]
enum Hint {
    Slot(Slot),
    Param(BlockId, Var),
}

struct FunctionEmitter<'a> {
    out: &'a mut Emitter,
    graph: &'a Graph,
    live_out: Vec<FixedBitSet>,
    hints: Vec<Option<Hint>>,
    /// The state in which each block starts, once a path has reached it.
    arrivals: Vec<Option<State>>,
    jumps: Vec<(usize, BlockId)>,
    here: State,
}

impl FunctionEmitter<'_> {
    fn emit(&mut self, order: &[BlockId]) {
        let mut deaths: Vec<_> = order.iter().rev().map(|&id| self.survey(id)).collect();
        for &param in &self.graph.blocks[0].params {
            self.here.frame.place(param, None);
        }
        self.arrivals[0] = Some(self.here.clone());

        let first = self.out.ops.len();
        let mut addresses = vec![0; order.len()];
        for (position, &id) in order.iter().enumerate() {
            addresses[id] = self.out.ops.len() as Pc;
            self.block(id, deaths.pop().expect("one survey a block"), order.get(position + 1).copied());
        }
        for &(at, block) in &self.jumps {
            *target_of(&mut self.out.ops[at]) = addresses[block];
        }
        // A branch to a bare forward jump can go there itself.
        for at in (first..self.out.ops.len()).rev() {
            if let Op::Branch { target: via, .. } = self.out.ops[at]
                && let Op::Jump { steps: 0, target } = self.out.ops[via as usize]
                && target > via
            {
                *target_of(&mut self.out.ops[at]) = target;
            }
        }
    }

    /// Goes backward through a block and notes the hints. Returns what is live at its start, and for each statement
    /// the variables that it is the last to need.
    fn survey(&mut self, id: BlockId) -> (FixedBitSet, Vec<Vec<Var>>) {
        let block = &self.graph.blocks[id];
        let mut live = self.live_out[id].clone();
        live.extend(vars(&block.exit_args));
        match block.exit {
            Exit::Jump(target) => {
                self.hint(&block.exit_args, self.graph.blocks[target].params.iter().map(|&it| Hint::Param(target, it)))
            }
            Exit::TailCall(_) | Exit::Return => self.hint(&block.exit_args, (0..).map(Hint::Slot)),
            Exit::Branch { .. } => {}
        }
        let mut deaths = vec![Vec::new(); block.statements.len()];
        for (statement, dead) in iter::zip(&block.statements, &mut deaths).rev() {
            for &result in &statement.results {
                dead.extend((!live[result]).then_some(result));
                live.remove(result);
            }
            if let Action::Call(_) = statement.action {
                self.hint(&statement.args, (live.count_ones(..) as Slot + 1..).map(Hint::Slot));
                live.ones().for_each(|saved| self.hints[saved] = None);
            }
            dead.extend(vars(&statement.args).filter(|&arg| !live.put(arg)));
        }
        (live, deaths)
    }

    fn hint(&mut self, atoms: &[Atom], hints: impl Iterator<Item = Hint>) {
        for (atom, hint) in iter::zip(atoms, hints) {
            if let Atom::Var(var) = *atom {
                self.hints[var] = Some(hint);
            }
        }
    }

    fn preferred(&self, var: Var) -> Option<Slot> {
        let mut hint = self.hints[var]?;
        loop {
            hint = match hint {
                Hint::Slot(slot) => return Some(slot),
                Hint::Param(block, param) => match &self.arrivals[block] {
                    Some(state) => return Some(state.frame.slot(param)),
                    None if self.graph.blocks[block].is_loop => return None,
                    None => self.hints[param]?,
                },
            }
        }
    }

    fn block(&mut self, id: BlockId, (live, deaths): (FixedBitSet, Vec<Vec<Var>>), next: Option<BlockId>) {
        let block = &self.graph.blocks[id];
        self.here = self.arrivals[id].clone().expect("a block comes after a way into it");
        self.here.frame.retain(|var| live[var]);
        if block.is_loop {
            self.out.push(Op::Loop, self.here.uncharged);
        }
        let mut counted = 0;
        for (statement, dead) in iter::zip(&block.statements, deaths) {
            self.here.uncharged += (statement.steps - counted) as i32;
            counted = statement.steps;
            self.statement(statement, &dead);
        }
        self.here.uncharged += (block.steps - counted) as i32;
        self.exit(id, block, next);
    }

    fn statement(&mut self, statement: &Statement, dead: &[Var]) {
        let args = &statement.args;
        if let Action::Call(callee) = statement.action {
            return self.call(callee, statement, dead);
        }
        let in_slots = if let Action::Arith(_) = statement.action { &args[..1] } else { &args[..] };
        let slots = self.in_slots(in_slots);
        let last = args.last().map(|&arg| self.here.frame.source(arg));
        dead.iter().for_each(|&var| self.here.frame.forget(var));
        let result = statement.results[0];
        let dst = self.here.frame.place(result, self.preferred(result));
        self.push(match &statement.action {
            Action::Big(value) => Op::Big { dst, value: value.clone() },
            Action::Arith(op) => {
                Op::Arith { op: *op, dst, left: slots[0], right: last.expect("there are two operands") }
            }
            Action::Alloc(tag) => Op::Alloc { dst, tag: *tag, fields: slots.into() },
            Action::Load(index) => Op::Load { dst, object: slots[0], index: *index },
            Action::Tag => Op::Tag { dst, src: slots[0] },
            Action::Call(_) => unreachable!("calls are done above"),
        });
    }

    /// The slots of the operands of the next operation. Immediates are put in slots that are free again after it.
    fn in_slots(&mut self, atoms: &[Atom]) -> Vec<Slot> {
        let mut borrowed = Vec::new();
        let slots = atoms.iter().map(|&atom| match self.here.frame.source(atom) {
            Source::Slot(slot) => slot,
            src => {
                let dst = self.here.frame.take(None);
                borrowed.push(dst);
                self.push(Op::Move { dst, src });
                dst
            }
        });
        let slots = slots.collect();
        borrowed.into_iter().for_each(|slot| self.here.frame.release(slot));
        slots
    }

    fn call(&mut self, callee: FuncId, statement: &Statement, dead: &[Var]) {
        let mut after = self.here.frame.clone();
        dead.iter().for_each(|&var| after.forget(var));
        after = after.packed();
        let saved = after.vars();
        let window = saved.len() as Slot + 1;
        let saved = saved.into_iter().map(|(slot, var)| (slot, Atom::Var(var)));
        self.shuffle(saved.chain(iter::zip(window.., statement.args.iter().copied())));

        let (steps, args, results) = (self.here.uncharged, statement.args.len() as u32, statement.results.len() as u32);
        self.out.push_call(callee, Op::Call { steps, target: 0, window, args, results }, steps - 1);
        for (slot, &result) in iter::zip(window.., &statement.results).filter(|(_, result)| !dead.contains(result)) {
            after.place(result, Some(slot));
        }
        self.here = State { frame: after, uncharged: 0 };
    }

    fn exit(&mut self, id: BlockId, block: &Block, next: Option<BlockId>) {
        let (steps, args) = (self.here.uncharged, &block.exit_args);
        match block.exit {
            Exit::Return => {
                self.shuffle(iter::zip(0.., args.iter().copied()));
                self.push(Op::Return { steps, results: args.len() as u32 });
            }
            Exit::TailCall(callee) => {
                self.shuffle(iter::zip(0.., args.iter().copied()));
                self.out.push_call(callee, Op::Jump { steps, target: 0 }, steps - 1);
            }
            Exit::Branch { test, then, otherwise } => {
                let (test, target) = if next == Some(then) { (test.negated(), otherwise) } else { (test, then) };
                debug_assert!(next == Some(then) || next == Some(otherwise));
                let (left, right) = (self.in_slots(&args[..1])[0], self.here.frame.source(args[1]));
                self.jumps.push((self.out.ops.len(), target));
                self.push(Op::Branch { test, left, right, target: 0 });
                self.arrivals[then] = Some(self.here.clone());
                self.arrivals[otherwise] = Some(self.here.clone());
            }
            Exit::Jump(target) => {
                let params = &self.graph.blocks[target].params;
                let arrival = self.arrivals[target].take().unwrap_or_else(|| self.first_arrival(id, params, args));
                let passed: FxHashMap<Var, Atom> = iter::zip(params.iter().copied(), args.iter().copied()).collect();
                let value = |var| passed.get(&var).copied().unwrap_or(Atom::Var(var));
                self.shuffle(arrival.frame.vars().into_iter().map(|(slot, var)| (slot, value(var))));
                let steps = steps - arrival.uncharged;
                self.arrivals[target] = Some(arrival);
                if steps != 0 || next != Some(target) {
                    self.jumps.push((self.out.ops.len(), target));
                    self.push(Op::Jump { steps, target: 0 });
                }
            }
        }
    }

    /// The state after a jump from block `id` that moves as little as it can.
    fn first_arrival(&self, id: BlockId, params: &[Var], args: &[Atom]) -> State {
        let mut state = self.here.clone();
        state.frame.retain(|var| self.live_out[id][var]);
        let mut places: Vec<_> =
            iter::zip(params, args).map(|(&to, &arg)| (self.here.frame.source(arg).slot(), to)).collect();
        places.sort_by_key(|(slot, _)| slot.is_none());
        for (slot, param) in places {
            state.frame.place(param, slot.into_iter().chain(self.preferred(param)));
        }
        state
    }

    fn shuffle(&mut self, wanted: impl Iterator<Item = (Slot, Atom)>) {
        for (dst, src) in sequence(wanted.map(|(slot, atom)| (slot, self.here.frame.source(atom))).collect()) {
            self.push(Op::Move { dst, src });
        }
    }

    /// Adds an operation of the instruction that was counted last, which is not complete until they are all done.
    fn push(&mut self, op: Op) {
        self.out.push(op, self.here.uncharged - 1);
    }
}
