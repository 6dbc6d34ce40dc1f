//! The code that both engines execute: untyped operations on the slots of a frame.
//!
//! ```text
//!  ... | the caller's live values | link | slot 0 | slot 1 | ...
//!                                        ^ frame
//! ```
//!
//! Before a call, the values that outlive it are packed at the bottom of the frame, so the stack has no dead words.
//! Arguments arrive in the first slots of a frame, and results are left there.
//!
//! Steps are charged by the path, when control jumps, calls or returns. In between, [`Code::uncharged`] says how far
//! the counter lags.

use std::cmp::Ordering;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use specc_vm::{Arith, Compare, Int, Tag};

use crate::word::Word;

pub type Slot = u32;

/// An index into [`Code::ops`].
pub type Pc = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Slot(Slot),
    Immediate(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Debug)]
pub enum Op {
    /// `dst = src`
    Move { dst: Slot, src: Source },
    /// `dst = value`, which is too large for an immediate
    Big { dst: Slot, value: Int },
    /// `dst = left op right`
    Arith { op: Arith, dst: Slot, left: Slot, right: Source },
    /// `dst = new object(tag, fields)`
    Alloc { dst: Slot, tag: Tag, fields: Box<[Slot]> },
    /// `dst = object.fields[index]`
    Load { dst: Slot, object: Slot, index: u32 },
    /// `dst = the tag of src`, which is an object or an immediate
    Tag { dst: Slot, src: Slot },
    /// `if left test right goto target`. The operands are integers, or one is an immediate and the test is equality.
    Branch { test: Test, left: Slot, right: Source, target: Pc },
    /// Charges `steps` and goes to `target`. A tail call is a jump to an `Enter`.
    Jump { steps: i32, target: Pc },
    /// Starts a function: stops if the fuel or the stack has run out.
    Enter,
    /// Starts a loop: stops if the fuel has run out. Only this and `Enter` can be reached by going backward.
    Loop,
    /// Charges `steps` and calls `target`, whose frame starts at slot `window`. The link goes in the slot below.
    Call { steps: i32, target: Pc, window: Slot, args: u32, results: u32 },
    /// Charges `steps` and follows the link.
    Return { steps: i32, results: u32 },
    /// Ends the run, after the call at address 0.
    Halt { results: u32 },
}

pub struct Code {
    pub ops: Vec<Op>,
    /// For each operation, the steps that are complete but not yet charged when it starts.
    pub uncharged: Vec<u32>,
    /// For each operation, the slots whose values it or a later one may read.
    pub live: Vec<FixedBitSet>,
    /// No frame has more slots.
    pub frame_size: usize,
}

/// The slot of the run's first argument, and later of its first result: the window of the call at address 0.
pub const OUTER_WINDOW: Slot = 1;

impl Code {
    pub fn new(ops: Vec<Op>, uncharged: Vec<u32>, frame_size: usize) -> Code {
        let mut live = vec![FixedBitSet::with_capacity(frame_size); ops.len()];
        let mut changed = true;
        while changed {
            changed = false;
            for (pc, op) in ops.iter().enumerate().rev() {
                let mut slots = FixedBitSet::with_capacity(frame_size);
                op.successors(pc as Pc).for_each(|next| slots.union_with(&live[next as usize]));
                op.writes().for_each(|slot| slots.remove(slot as usize));
                op.reads(|slot| slots.insert(slot as usize));
                changed |= slots != live[pc];
                live[pc] = slots;
            }
        }
        Code { ops, uncharged, live, frame_size }
    }
}

impl Op {
    /// Where control can go next within the same frame.
    pub fn successors(&self, pc: Pc) -> impl Iterator<Item = Pc> {
        let (next, target) = match *self {
            Op::Branch { target, .. } => (Some(pc + 1), Some(target)),
            Op::Jump { target, .. } => (None, Some(target)),
            Op::Return { .. } | Op::Halt { .. } => (None, None),
            _ => (Some(pc + 1), None),
        };
        next.into_iter().chain(target)
    }

    pub fn writes(&self) -> Range<Slot> {
        match *self {
            Op::Move { dst, .. }
            | Op::Big { dst, .. }
            | Op::Arith { dst, .. }
            | Op::Alloc { dst, .. }
            | Op::Load { dst, .. }
            | Op::Tag { dst, .. } => dst..dst + 1,
            Op::Call { window, results, .. } => window..window + results,
            _ => 0..0,
        }
    }

    pub fn reads(&self, mut visit: impl FnMut(Slot)) {
        match *self {
            Op::Move { src, .. } => src.slot().into_iter().for_each(visit),
            Op::Arith { left, right, .. } | Op::Branch { left, right, .. } => {
                right.slot().into_iter().chain([left]).for_each(visit)
            }
            Op::Alloc { ref fields, .. } => fields.iter().copied().for_each(visit),
            Op::Load { object: src, .. } | Op::Tag { src, .. } => visit(src),
            Op::Call { window, args, .. } => (0..window - 1).chain(window..window + args).for_each(visit),
            Op::Return { results, .. } => (0..results).for_each(visit),
            Op::Halt { results } => (OUTER_WINDOW..OUTER_WINDOW + results).for_each(visit),
            Op::Big { .. } | Op::Jump { .. } | Op::Enter | Op::Loop => {}
        }
    }
}

impl Source {
    pub fn slot(self) -> Option<Slot> {
        if let Source::Slot(slot) = self { Some(slot) } else { None }
    }
}

impl Test {
    pub const ALL: [Test; 6] = [Test::Eq, Test::Ne, Test::Lt, Test::Le, Test::Gt, Test::Ge];

    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Test::Eq => ordering.is_eq(),
            Test::Ne => ordering.is_ne(),
            Test::Lt => ordering.is_lt(),
            Test::Le => ordering.is_le(),
            Test::Gt => ordering.is_gt(),
            Test::Ge => ordering.is_ge(),
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Test::Eq | Test::Ne)
    }

    pub fn negated(self) -> Test {
        match self {
            Test::Eq => Test::Ne,
            Test::Ne => Test::Eq,
            Test::Lt => Test::Ge,
            Test::Le => Test::Gt,
            Test::Gt => Test::Le,
            Test::Ge => Test::Lt,
        }
    }

    /// The test that gives the same answer with its operands exchanged.
    pub fn swapped(self) -> Test {
        match self {
            Test::Eq | Test::Ne => self,
            Test::Lt => Test::Gt,
            Test::Le => Test::Ge,
            Test::Gt => Test::Lt,
            Test::Ge => Test::Le,
        }
    }
}

impl From<Compare> for Test {
    fn from(compare: Compare) -> Test {
        match compare {
            Compare::Eq => Test::Eq,
            Compare::Ne => Test::Ne,
            Compare::Lt => Test::Lt,
            Compare::Le => Test::Le,
        }
    }
}

/// The state that an engine takes up and hands back. It stops before an operation that it cannot do by itself.
#[repr(C)]
pub struct Registers {
    pub pc: usize,
    /// Goes down as steps are charged, and has run out once it is negative.
    pub fuel: i64,
    pub frame: *mut Word,
    /// The highest address at which a whole frame fits.
    pub last_frame: *mut Word,
    /// The first free word of the nursery.
    pub free: *mut Word,
    pub nursery_end: *mut Word,
}
