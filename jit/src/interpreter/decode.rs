//! From operations to cells.

use std::marker::PhantomData;

use specc_vm::Arith;

use super::actions::{Action, Alloc, Branch, Calculate, Call, Fused, Jump, Load, Move, Poll, Return, Stop, Tag};
use super::{Cell, Handler, Interpreter, handler};
use crate::code::{Op, Pc, Source, Test};
use crate::word::{Link, Word};

pub fn decode(ops: &[Op]) -> Interpreter {
    let mut fields = Vec::new();
    let cell = |(pc, op): (Pc, &Op)| {
        let distance = |target: Pc| target.wrapping_sub(pc);
        let split = |source| match source {
            Source::Slot(slot) => (slot, Word(0)),
            Source::Immediate(word) => (0, word),
        };
        let (operands, word) = match *op {
            Op::Move { dst, src } => ([dst, split(src).0, 0], split(src).1),
            Op::Arith { dst, left, right, .. } => ([dst, left, split(right).0], split(right).1),
            Op::Branch { left, right, target, .. } => ([distance(target), left, split(right).0], split(right).1),
            Op::Alloc { dst, tag, fields: ref slots } => {
                let first = fields.len() as u32;
                fields.extend(slots);
                ([dst, first, 0], Word::header(tag, slots.len()))
            }
            Op::Load { dst, object, index } => ([dst, object, index], Word(0)),
            Op::Tag { dst, src } => ([dst, src, 0], Word(0)),
            Op::Jump { steps, target } => ([distance(target), steps as u32, 0], Word(0)),
            Op::Call { steps, target, window, .. } => {
                ([distance(target), steps as u32, window], Link::new(pc + 1, window).0)
            }
            Op::Return { steps, .. } => ([steps as u32, 0, 0], Word(0)),
            Op::Enter | Op::Loop | Op::Big { .. } | Op::Halt { .. } => ([0; 3], Word(0)),
        };
        Cell { handler: choose(ops, pc, First { ops, next: pc + 1 }), operands, word }
    };
    let cells = (0..).zip(ops).map(cell).collect();
    Interpreter { cells, fields }
}

/// Receives an action as a type, which is how there comes to be a handler for every pair of them.
trait Choice: Sized {
    /// An action after which control may go on to the next cell.
    fn step<A: Action>(self) -> Handler;

    /// An action that is not worth fusing with the next cell, or cannot be.
    fn last<A: Action>(self) -> Handler;
}

struct First<'a> {
    ops: &'a [Op],
    next: Pc,
}

impl Choice for First<'_> {
    fn step<A: Action>(self) -> Handler {
        choose(self.ops, self.next, After::<A>(PhantomData))
    }

    fn last<A: Action>(self) -> Handler {
        handler::<A>
    }
}

struct After<A>(PhantomData<A>);

impl<A: Action> Choice for After<A> {
    fn step<B: Action>(self) -> Handler {
        handler::<Fused<A, B>>
    }

    fn last<B: Action>(self) -> Handler {
        self.step::<B>()
    }
}

fn choose(ops: &[Op], pc: Pc, choice: impl Choice) -> Handler {
    macro_rules! by_operand {
        ($source:expr, $action:ident $(, $variant:expr)?) => {
            match $source {
                Source::Slot(_) => choice.step::<$action<$({ $variant as usize },)? false>>(),
                Source::Immediate(_) => choice.step::<$action<$({ $variant as usize },)? true>>(),
            }
        };
    }
    match ops[pc as usize] {
        Op::Move { src, .. } => by_operand!(src, Move),
        Op::Arith { op, right, .. } => match op {
            Arith::Add => by_operand!(right, Calculate, Arith::Add),
            Arith::Sub => by_operand!(right, Calculate, Arith::Sub),
            Arith::Mul => by_operand!(right, Calculate, Arith::Mul),
            Arith::Div => by_operand!(right, Calculate, Arith::Div),
            Arith::Rem => by_operand!(right, Calculate, Arith::Rem),
        },
        Op::Branch { test, right, .. } => match test {
            Test::Eq => by_operand!(right, Branch, Test::Eq),
            Test::Ne => by_operand!(right, Branch, Test::Ne),
            Test::Lt => by_operand!(right, Branch, Test::Lt),
            Test::Le => by_operand!(right, Branch, Test::Le),
            Test::Gt => by_operand!(right, Branch, Test::Gt),
            Test::Ge => by_operand!(right, Branch, Test::Ge),
        },
        Op::Alloc { ref fields, .. } if fields.len() == 2 => choice.step::<Alloc<2>>(),
        Op::Load { .. } => choice.step::<Load>(),
        Op::Alloc { .. } => choice.last::<Alloc<0>>(),
        Op::Tag { .. } => choice.last::<Tag>(),
        Op::Jump { target, .. } if matches!(ops[target as usize], Op::Enter | Op::Loop) => choice.last::<Jump<true>>(),
        Op::Jump { .. } => choice.last::<Jump<false>>(),
        Op::Enter | Op::Loop => choice.last::<Poll>(),
        Op::Call { .. } => choice.last::<Call>(),
        Op::Return { .. } => choice.last::<Return>(),
        Op::Big { .. } | Op::Halt { .. } => choice.last::<Stop>(),
    }
}
