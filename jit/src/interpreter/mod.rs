//! The interpreter. It does what needs neither a big integer nor more memory, and stops before anything else.

mod decode;

use self::decode::{Decoded, decode};
use crate::code::{Code, Pc, Registers};
use crate::native::Native;
use crate::word::{Link, Word};

pub struct Interpreter(Vec<Decoded>);

impl Interpreter {
    pub fn new(code: &Code) -> Interpreter {
        Interpreter((0..code.ops.len() as Pc).map(|pc| decode(&code.ops, pc)).collect())
    }

    /// Goes as far as it can. If there is `native` code, it is offered control wherever it can take it.
    ///
    /// # Safety
    /// The registers describe a stack and a heap as this code leaves them when it reaches their `pc`.
    pub unsafe fn run(&self, registers: &mut Registers, native: Option<&Native>) {
        // SAFETY: the caller vouches for the registers.
        unsafe {
            match native {
                Some(_) => self.interpret::<true>(registers, native),
                None => self.interpret::<false>(registers, None),
            }
        }
    }

    /// There are two copies of this, so that the one without native code pays nothing for it.
    #[inline(never)]
    unsafe fn interpret<const NATIVE: bool>(&self, registers: &mut Registers, native: Option<&Native>) {
        let start = self.0.as_ptr();
        let Registers { mut fuel, mut frame, last_frame, mut free, nursery_end, .. } = *registers;
        let mut at = start.wrapping_add(registers.pc);

        // SAFETY: the code was lowered from verified bytecode. So control stays within it, a slot is written before it
        // is read, and a load finds an object with that field. A frame that has passed a poll lies within the stack.
        unsafe {
            macro_rules! slot {
                ($slot:expr) => {
                    *frame.add($slot as usize)
                };
            }
            macro_rules! arith {
                ($operation:ident, $dst:expr, $left:expr, $right:expr) => {{
                    let (left, right) = ($left, $right);
                    let (true, Some(result)) = (are_immediates(left, right), $operation(left.0, right.0)) else {
                        break;
                    };
                    slot!($dst) = Word(result);
                }};
            }
            macro_rules! branch {
                ($condition:expr, $target:expr) => {
                    if $condition {
                        at = at.byte_offset($target);
                        continue;
                    }
                };
            }
            macro_rules! compare {
                ($left:ident $operator:tt $right:ident, $target:expr) => {{
                    let (left, right) = (slot!($left), slot!($right));
                    if !are_immediates(left, right) {
                        break;
                    }
                    branch!(left.0 $operator right.0, $target)
                }};
            }
            macro_rules! alloc {
                ($dst:expr, $header:expr, $fields:expr) => {{
                    let end = free.wrapping_add(1 + $fields.len());
                    if end > nursery_end {
                        break;
                    }
                    *free = $header;
                    $fields.iter().enumerate().for_each(|(index, &field)| *free.add(1 + index) = slot!(field));
                    slot!($dst) = Word::pointer(free);
                    free = end;
                }};
            }
            macro_rules! offer {
                () => {
                    if NATIVE && let Some(native) = native {
                        *registers = Registers { pc: at.offset_from_unsigned(start), fuel, frame, free, ..*registers };
                        if native.run(registers) {
                            (at, fuel, frame, free) =
                                (start.add(registers.pc), registers.fuel, registers.frame, registers.free);
                            continue;
                        }
                    }
                };
            }
            macro_rules! poll {
                () => {{
                    if fuel < 0 || frame > last_frame {
                        break;
                    }
                    offer!()
                }};
            }
            macro_rules! leave {
                ($steps:expr) => {{
                    let link = Link(*frame.sub(1));
                    if link.is_native() {
                        offer!()
                    }
                    fuel -= i64::from($steps);
                    frame = frame.sub(link.window());
                    at = start.add(link.pc() as usize);
                    continue;
                }};
            }

            loop {
                match *at {
                    Decoded::Move { dst, src } => slot!(dst) = slot!(src),
                    Decoded::MoveTwice { dst, src } => {
                        slot!(dst[0]) = slot!(src[0]);
                        slot!(dst[1]) = slot!(src[1]);
                        at = at.add(1);
                    }
                    Decoded::Set { dst, word } => slot!(dst) = word,
                    Decoded::Add { dst, left, right } => arith!(add, dst, slot!(left), slot!(right)),
                    Decoded::Sub { dst, left, right } => arith!(sub, dst, slot!(left), slot!(right)),
                    Decoded::Mul { dst, left, right } => arith!(mul, dst, slot!(left), slot!(right)),
                    Decoded::Div { dst, left, right } => arith!(div, dst, slot!(left), slot!(right)),
                    Decoded::Rem { dst, left, right } => arith!(rem, dst, slot!(left), slot!(right)),
                    Decoded::AddImmediate { dst, left, right } => arith!(add, dst, slot!(left), right),
                    Decoded::MulImmediate { dst, left, right } => arith!(mul, dst, slot!(left), right),
                    Decoded::DivImmediate { dst, left, right } => arith!(div, dst, slot!(left), right),
                    Decoded::RemImmediate { dst, left, right } => arith!(rem, dst, slot!(left), right),
                    Decoded::AllocPair { dst, header, ref fields } => alloc!(dst, header, fields),
                    Decoded::Alloc { dst, header, ref fields } => alloc!(dst, header, fields),
                    Decoded::Load { dst, object, index } => {
                        slot!(dst) = *slot!(object).object().add(1 + index as usize)
                    }
                    Decoded::LoadTwice { dst, object, index } => {
                        let fields = slot!(object).object().add(1);
                        slot!(dst[0]) = *fields.add(index[0] as usize);
                        slot!(dst[1]) = *fields.add(index[1] as usize);
                        at = at.add(1);
                    }
                    Decoded::Tag { dst, src } => {
                        let word = slot!(src);
                        slot!(dst) = if word.is_immediate() { word } else { (*word.object()).header_tag() };
                    }
                    Decoded::IfEq { left, right, target } => compare!(left == right, target),
                    Decoded::IfNe { left, right, target } => compare!(left != right, target),
                    Decoded::IfLt { left, right, target } => compare!(left < right, target),
                    Decoded::IfLe { left, right, target } => compare!(left <= right, target),
                    Decoded::IfEqImmediate { left, right, target } => branch!(slot!(left) == right, target),
                    Decoded::IfNeImmediate { left, right, target } => branch!(slot!(left) != right, target),
                    Decoded::IfLtImmediate { left, .. } | Decoded::IfGtImmediate { left, .. }
                        if !slot!(left).is_immediate() =>
                    {
                        break;
                    }
                    Decoded::IfLtImmediate { left, right, target } => branch!(slot!(left).0 < right.0, target),
                    Decoded::IfGtImmediate { left, right, target } => branch!(slot!(left).0 > right.0, target),
                    Decoded::Jump { steps, target } => {
                        fuel -= i64::from(steps);
                        branch!(true, target)
                    }
                    Decoded::Repeat { steps, target } => {
                        fuel -= i64::from(steps);
                        at = at.byte_offset(target);
                        poll!()
                    }
                    Decoded::Poll => poll!(),
                    Decoded::Call { steps, target, window, link } => {
                        fuel -= i64::from(steps);
                        frame = frame.add(window as usize);
                        *frame.sub(1) = link.0;
                        at = at.byte_offset(target);
                        poll!()
                    }
                    Decoded::Return { steps } => leave!(steps),
                    Decoded::MoveReturn { steps, dst, src } => {
                        slot!(dst) = slot!(src);
                        at = at.add(1);
                        leave!(steps)
                    }
                    Decoded::Stop => break,
                }
                at = at.add(1);
            }
            *registers = Registers { pc: at.offset_from_unsigned(start), fuel, frame, last_frame, free, nursery_end };
        }
    }
}

fn are_immediates(left: Word, right: Word) -> bool {
    Word(left.0 | right.0).is_immediate()
}

// Arithmetic on immediates, which are twice their values. `None` leaves the operation to `Arith::apply`.

fn add(left: i64, right: i64) -> Option<i64> {
    left.checked_add(right)
}

fn sub(left: i64, right: i64) -> Option<i64> {
    left.checked_sub(right)
}

fn mul(left: i64, right: i64) -> Option<i64> {
    left.checked_mul(right >> 1)
}

fn div(left: i64, right: i64) -> Option<i64> {
    (right > 0).then(|| left.div_euclid(right) << 1)
}

fn rem(left: i64, right: i64) -> Option<i64> {
    (right > 0).then(|| left.rem_euclid(right))
}
