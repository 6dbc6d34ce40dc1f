//! What each kind of cell does.

use std::marker::PhantomData;

use specc_vm::Arith;

use super::Cpu;
use crate::code::{Slot, Test};
use crate::word::{Link, Word};

pub enum Flow {
    Next,
    Jumped,
    /// Nothing of the cell that the machine is at has been done.
    Stop,
}

pub trait Action {
    /// # Safety
    /// The machine is at a cell that was decoded for this action, in a state that the code can be in there.
    unsafe fn act(cpu: &mut Cpu) -> Flow;
}

/// Defines actions, each with a pattern for the operands and the word of its cell.
macro_rules! actions {
    ($($(#[$doc:meta])* $name:ident $(<$($param:ident: $kind:ty),*>)? ($cpu:ident, $operands:pat, $word:pat) $body:block)*) => {$(
        $(#[$doc])*
        pub struct $name$(<$(const $param: $kind),*>)?;

        impl$(<$(const $param: $kind),*>)? Action for $name$(<$($param),*>)? {
            #[inline(always)]
            unsafe fn act($cpu: &mut Cpu) -> Flow {
                // SAFETY: the code was lowered from verified bytecode. So control stays within it, a slot is written
                // before it is read, and a load finds an object with that field. A frame that has passed a poll lies
                // within the stack.
                unsafe {
                    let ($operands, $word) = (&(*$cpu.at).operands, (*$cpu.at).word);
                    $body
                }
            }
        }
    )*};
}

actions! {
    Move<IMMEDIATE: bool>(cpu, &[dst, src, ..], word) {
        cpu.write(dst, if IMMEDIATE { word } else { *cpu.slot(src) })
    }

    /// `OP` is an index into [`Arith::ALL`].
    Calculate<OP: usize, IMMEDIATE: bool>(cpu, &[dst, left, right], word) {
        let Some((left, right)) = cpu.immediates::<IMMEDIATE>(left, right, word) else { return Flow::Stop };
        match calculate(Arith::ALL[OP], left, right) {
            Some(result) => cpu.write(dst, Word(result)),
            None => Flow::Stop,
        }
    }

    /// `TEST` is an index into [`Test::ALL`].
    Branch<TEST: usize, IMMEDIATE: bool>(cpu, &[distance, left, right], word) {
        let test = Test::ALL[TEST];
        // An immediate equals nothing but itself.
        let operands = match IMMEDIATE && test.is_equality() {
            true => Some(((*cpu.slot(left)).0, word.0)),
            false => cpu.immediates::<IMMEDIATE>(left, right, word),
        };
        match operands {
            Some((left, right)) if test.holds(left.cmp(&right)) => cpu.jump(distance, 0),
            Some(_) => Flow::Next,
            None => Flow::Stop,
        }
    }

    /// `FIELDS` is the number of fields, or 0 for any number.
    Alloc<FIELDS: usize>(cpu, &[dst, first_field, ..], header) {
        let (object, fields) = (cpu.free, if FIELDS > 0 { FIELDS } else { header.header_fields() });
        if object.wrapping_add(1 + fields) > cpu.context.registers.nursery_end {
            return Flow::Stop;
        }
        *object = header;
        for index in 0..fields {
            *object.add(1 + index) = *cpu.slot(*cpu.context.fields.add(first_field as usize + index));
        }
        cpu.free = object.add(1 + fields);
        cpu.write(dst, Word::pointer(object))
    }

    Load(cpu, &[dst, object, index], _) {
        cpu.write(dst, *(*cpu.slot(object)).object().add(1 + index as usize))
    }

    Tag(cpu, &[dst, src, ..], _) {
        let word = *cpu.slot(src);
        cpu.write(dst, if word.is_immediate() { word } else { (*word.object()).header_tag() })
    }

    /// If the target is a poll, that is done too.
    Jump<POLL: bool>(cpu, &[distance, steps, ..], _) {
        let flow = cpu.jump(distance, steps);
        if POLL { Poll::act(cpu) } else { flow }
    }

    Poll(cpu, _, _) {
        if cpu.fuel < 0 || cpu.frame > cpu.context.last_frame { Flow::Stop } else { Flow::Next }
    }

    Call(cpu, &[distance, steps, window], link) {
        cpu.frame = cpu.slot(window);
        *cpu.frame.sub(1) = link;
        cpu.jump(distance, steps);
        Poll::act(cpu)
    }

    /// Stops if native code made the call, since it may want to go on from here.
    Return(cpu, _, _) {
        if Link(*cpu.frame.sub(1)).is_native() { Flow::Stop } else { Leave::act(cpu) }
    }

    Leave(cpu, &[steps, ..], _) {
        let link = Link(*cpu.frame.sub(1));
        cpu.fuel -= i64::from(steps as i32);
        cpu.frame = cpu.frame.sub(link.window());
        cpu.at = cpu.context.cells.add(link.pc() as usize);
        Flow::Jumped
    }

    /// What only the run can do.
    Stop(cpu, _, _) {
        Flow::Stop
    }
}

/// The actions of two neighbouring cells, with no dispatch between them.
pub struct Fused<A, B>(PhantomData<(A, B)>);

impl<A: Action, B: Action> Action for Fused<A, B> {
    #[inline(always)]
    unsafe fn act(cpu: &mut Cpu) -> Flow {
        // SAFETY: the next cell was decoded for `B`.
        unsafe {
            match A::act(cpu) {
                Flow::Next => {
                    cpu.at = cpu.at.add(1);
                    B::act(cpu)
                }
                flow => flow,
            }
        }
    }
}

impl Cpu<'_, '_> {
    #[inline(always)]
    fn slot(&self, slot: Slot) -> *mut Word {
        self.frame.wrapping_add(slot as usize)
    }

    /// # Safety
    /// The slot is within the stack.
    #[inline(always)]
    unsafe fn write(&mut self, slot: Slot, word: Word) -> Flow {
        // SAFETY: the caller vouches for the slot.
        unsafe { *self.slot(slot) = word };
        Flow::Next
    }

    /// The operands, if both are immediates. The right one is `word` or a slot.
    ///
    /// # Safety
    /// The slots are live.
    #[inline(always)]
    unsafe fn immediates<const IMMEDIATE: bool>(&self, left: Slot, right: Slot, word: Word) -> Option<(i64, i64)> {
        // SAFETY: the caller vouches for the slots.
        let (left, right) = unsafe { (*self.slot(left), if IMMEDIATE { word } else { *self.slot(right) }) };
        let unknown = if IMMEDIATE { left } else { Word(left.0 | right.0) };
        unknown.is_immediate().then_some((left.0, right.0))
    }

    /// Both operands are signed.
    #[inline(always)]
    fn jump(&mut self, distance: u32, steps: u32) -> Flow {
        self.at = self.at.wrapping_offset(distance as i32 as isize);
        self.fuel -= i64::from(steps as i32);
        Flow::Jumped
    }
}

/// Arithmetic on immediates, which are twice their values. `None` leaves the operation to [`Arith::apply`].
#[inline(always)]
fn calculate(op: Arith, left: i64, right: i64) -> Option<i64> {
    match op {
        Arith::Add => left.checked_add(right),
        Arith::Sub => left.checked_sub(right),
        Arith::Mul => left.checked_mul(right >> 1),
        Arith::Div => (right > 0).then(|| left.div_euclid(right) << 1),
        Arith::Rem => (right > 0).then(|| left.rem_euclid(right)),
    }
}
