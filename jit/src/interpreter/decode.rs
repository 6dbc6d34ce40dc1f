//! [`Op`]s in the form that is quickest to dispatch on: one variant for each operator and kind of operand.

use specc_vm::Arith;

use crate::code::{Op, Pc, Slot, Source, Test};
use crate::word::{Link, Word};

/// There is one for each [`Op`], at the same address. A fused one also does the work of the next and skips it, but
/// that is still there to be jumped to.
pub enum Decoded {
    Move {
        dst: Slot,
        src: Slot,
    },
    MoveTwice {
        dst: [Slot; 2],
        src: [Slot; 2],
    },
    Set {
        dst: Slot,
        word: Word,
    },
    Add {
        dst: Slot,
        left: Slot,
        right: Slot,
    },
    Sub {
        dst: Slot,
        left: Slot,
        right: Slot,
    },
    Mul {
        dst: Slot,
        left: Slot,
        right: Slot,
    },
    Div {
        dst: Slot,
        left: Slot,
        right: Slot,
    },
    Rem {
        dst: Slot,
        left: Slot,
        right: Slot,
    },
    AddImmediate {
        dst: Slot,
        left: Slot,
        right: Word,
    },
    MulImmediate {
        dst: Slot,
        left: Slot,
        right: Word,
    },
    DivImmediate {
        dst: Slot,
        left: Slot,
        right: Word,
    },
    RemImmediate {
        dst: Slot,
        left: Slot,
        right: Word,
    },
    AllocPair {
        dst: Slot,
        header: Word,
        fields: [Slot; 2],
    },
    Alloc {
        dst: Slot,
        header: Word,
        fields: Box<[Slot]>,
    },
    Load {
        dst: Slot,
        object: Slot,
        index: u32,
    },
    LoadTwice {
        dst: [Slot; 2],
        object: Slot,
        index: [u32; 2],
    },
    Tag {
        dst: Slot,
        src: Slot,
    },
    IfEq {
        left: Slot,
        right: Slot,
        target: Offset,
    },
    IfNe {
        left: Slot,
        right: Slot,
        target: Offset,
    },
    IfLt {
        left: Slot,
        right: Slot,
        target: Offset,
    },
    IfLe {
        left: Slot,
        right: Slot,
        target: Offset,
    },
    IfEqImmediate {
        left: Slot,
        right: Word,
        target: Offset,
    },
    IfNeImmediate {
        left: Slot,
        right: Word,
        target: Offset,
    },
    IfLtImmediate {
        left: Slot,
        right: Word,
        target: Offset,
    },
    IfGtImmediate {
        left: Slot,
        right: Word,
        target: Offset,
    },
    Jump {
        steps: i32,
        target: Offset,
    },
    /// A jump to a `Poll`.
    Repeat {
        steps: i32,
        target: Offset,
    },
    /// An `Enter` or a `Loop`.
    Poll,
    Call {
        steps: i32,
        target: Offset,
        window: Slot,
        link: Link,
    },
    Return {
        steps: i32,
    },
    MoveReturn {
        steps: i32,
        dst: Slot,
        src: Slot,
    },
    /// What only the run can do.
    Stop,
}

const _: () = assert!(size_of::<Decoded>() == 32);

/// The distance in bytes from one [`Decoded`] to another.
pub type Offset = isize;

pub fn decode(ops: &[Op], pc: Pc) -> Decoded {
    let offset = |target: Pc| (target as isize - pc as isize) * size_of::<Decoded>() as isize;
    match ops[pc as usize..] {
        [Op::Move { dst, src: Source::Slot(src) }, Op::Move { dst: dst2, src: Source::Slot(src2) }, ..] => {
            Decoded::MoveTwice { dst: [dst, dst2], src: [src, src2] }
        }
        [Op::Move { dst, src: Source::Slot(src) }, Op::Return { steps, .. }, ..] => {
            Decoded::MoveReturn { steps, dst, src }
        }
        [Op::Load { dst, object, index }, Op::Load { dst: dst2, object: same, index: index2 }, ..]
            if same == object && dst != object =>
        {
            Decoded::LoadTwice { dst: [dst, dst2], object, index: [index, index2] }
        }
        _ => match ops[pc as usize] {
            Op::Move { dst, src: Source::Slot(src) } => Decoded::Move { dst, src },
            Op::Move { dst, src: Source::Immediate(word) } => Decoded::Set { dst, word },
            Op::Arith { op, dst, left, right } => arith(op, dst, left, right),
            Op::Alloc { dst, tag, ref fields } => match fields[..] {
                [first, second] => Decoded::AllocPair { dst, header: Word::header(tag, 2), fields: [first, second] },
                _ => Decoded::Alloc { dst, header: Word::header(tag, fields.len()), fields: fields.clone() },
            },
            Op::Load { dst, object, index } => Decoded::Load { dst, object, index },
            Op::Tag { dst, src } => Decoded::Tag { dst, src },
            Op::Branch { test, left, right, target } => branch(test, left, right, offset(target)),
            Op::Jump { steps, target } => match ops[target as usize] {
                Op::Enter | Op::Loop => Decoded::Repeat { steps, target: offset(target) },
                _ => Decoded::Jump { steps, target: offset(target) },
            },
            Op::Enter | Op::Loop => Decoded::Poll,
            Op::Call { steps, target, window, .. } => {
                Decoded::Call { steps, target: offset(target), window, link: Link::new(pc + 1, window) }
            }
            Op::Return { steps, .. } => Decoded::Return { steps },
            Op::Big { .. } | Op::Halt { .. } => Decoded::Stop,
        },
    }
}

fn arith(op: Arith, dst: Slot, left: Slot, right: Source) -> Decoded {
    match (op, right) {
        (Arith::Add, Source::Slot(right)) => Decoded::Add { dst, left, right },
        (Arith::Sub, Source::Slot(right)) => Decoded::Sub { dst, left, right },
        (Arith::Mul, Source::Slot(right)) => Decoded::Mul { dst, left, right },
        (Arith::Div, Source::Slot(right)) => Decoded::Div { dst, left, right },
        (Arith::Rem, Source::Slot(right)) => Decoded::Rem { dst, left, right },
        (Arith::Add, Source::Immediate(right)) => Decoded::AddImmediate { dst, left, right },
        (Arith::Sub, Source::Immediate(right)) => match right.0.checked_neg() {
            Some(negated) => Decoded::AddImmediate { dst, left, right: Word(negated) },
            None => Decoded::Stop,
        },
        (Arith::Mul, Source::Immediate(right)) => Decoded::MulImmediate { dst, left, right },
        (Arith::Div, Source::Immediate(right)) => Decoded::DivImmediate { dst, left, right },
        (Arith::Rem, Source::Immediate(right)) => Decoded::RemImmediate { dst, left, right },
    }
}

fn branch(test: Test, left: Slot, right: Source, target: Offset) -> Decoded {
    match (test, right) {
        (Test::Eq, Source::Slot(right)) => Decoded::IfEq { left, right, target },
        (Test::Ne, Source::Slot(right)) => Decoded::IfNe { left, right, target },
        (Test::Lt, Source::Slot(right)) => Decoded::IfLt { left, right, target },
        (Test::Le, Source::Slot(right)) => Decoded::IfLe { left, right, target },
        (Test::Gt | Test::Ge, Source::Slot(right)) => branch(test.swapped(), right, Source::Slot(left), target),
        (Test::Eq, Source::Immediate(right)) => Decoded::IfEqImmediate { left, right, target },
        (Test::Ne, Source::Immediate(right)) => Decoded::IfNeImmediate { left, right, target },
        (Test::Lt, Source::Immediate(right)) => Decoded::IfLtImmediate { left, right, target },
        (Test::Gt, Source::Immediate(right)) => Decoded::IfGtImmediate { left, right, target },
        // Immediates are even, so the odd word next to one turns a weak inequality into a strict one.
        (Test::Le, Source::Immediate(right)) => Decoded::IfLtImmediate { left, right: Word(right.0 + 1), target },
        (Test::Ge, Source::Immediate(right)) => match right.0.checked_sub(1) {
            Some(below) => Decoded::IfGtImmediate { left, right: Word(below), target },
            None => Decoded::Stop,
        },
    }
}
