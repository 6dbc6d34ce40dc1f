//! The interpreter. It does what needs neither a big integer nor more memory, and stops before anything else.
//!
//! Each operation is decoded to a [`Cell`] with a handler, which does that operation and the next one, and then jumps
//! to the handler of the one after.

mod actions;
mod decode;

use std::ptr;

use self::actions::{Action, Flow, Leave};
use crate::code::{Code, Op, Registers, Slot};
use crate::native::Native;
use crate::word::Word;

pub struct Interpreter {
    /// One for each operation, at the same index.
    cells: Vec<Cell>,
    /// The slots that allocations take their fields from.
    fields: Vec<Slot>,
}

/// What the operands mean is up to the [`Action`].
struct Cell {
    handler: Handler,
    operands: [u32; 3],
    word: Word,
}

const _: () = assert!(size_of::<Cell>() == 32);

/// Takes the fields of a [`Cpu`] one by one, which keeps them in registers. Returns whether it has stopped.
type Handler = unsafe fn(*const Cell, *mut Word, i64, *mut Word, &mut Context) -> bool;

struct Cpu<'a, 'b> {
    at: *const Cell,
    frame: *mut Word,
    fuel: i64,
    free: *mut Word,
    context: &'a mut Context<'b>,
}

struct Context<'a> {
    cells: *const Cell,
    fields: *const Slot,
    registers: &'a mut Registers,
    /// A poll stops if the frame is above this.
    last_frame: *mut Word,
}

impl Interpreter {
    pub fn new(code: &Code) -> Interpreter {
        decode::decode(&code.ops)
    }

    /// Goes as far as it can. If there is `native` code, it is offered control wherever it can take it.
    ///
    /// # Safety
    /// This was made from `code`, as was `native`. The registers describe a stack and a heap as that code leaves them
    /// when it reaches their `pc`.
    pub unsafe fn run(&self, code: &Code, native: Option<&Native>, registers: &mut Registers) {
        // With native code to hand over to, every poll stops.
        let last_frame = if native.is_some() { ptr::null_mut() } else { registers.last_frame };
        let mut context = Context { cells: self.cells.as_ptr(), fields: self.fields.as_ptr(), registers, last_frame };
        // SAFETY: each engine leaves the registers as the other would.
        unsafe {
            let mut stopped = false;
            loop {
                while !stopped {
                    stopped = context.dispatch(self.cells[context.registers.pc].handler);
                }
                let (Some(native), registers) = (native, &mut *context.registers) else { return };
                stopped = match code.ops[registers.pc] {
                    Op::Enter | Op::Loop if registers.fuel >= 0 && registers.frame <= registers.last_frame => {
                        if !native.run(registers) {
                            registers.pc += 1;
                        }
                        false
                    }
                    Op::Return { .. } => !native.run(registers) && context.dispatch(handler::<Leave>),
                    _ => return,
                };
            }
        }
    }
}

impl Context<'_> {
    /// # Safety
    /// The handler is right for the cell at the `pc` of the registers.
    unsafe fn dispatch(&mut self, handler: Handler) -> bool {
        let Registers { pc, frame, fuel, free, .. } = *self.registers;
        // SAFETY: the caller vouches for the handler.
        unsafe { handler(self.cells.add(pc), frame, fuel, free, self) }
    }
}

/// # Safety
/// As for [`Action::act`].
unsafe fn handler<A: Action>(
    at: *const Cell,
    frame: *mut Word,
    fuel: i64,
    free: *mut Word,
    context: &mut Context,
) -> bool {
    let mut cpu = Cpu { at, frame, fuel, free, context };
    // SAFETY: an action leaves the machine at a cell, and ready for it.
    unsafe {
        // Each outcome has a jump of its own, for the processor to predict.
        match A::act(&mut cpu) {
            Flow::Next => Cpu { at: cpu.at.add(1), ..cpu }.go_on(),
            Flow::Jumped => cpu.go_on(),
            Flow::Stop => cpu.save(true),
        }
    }
}

impl Cpu<'_, '_> {
    /// # Safety
    /// The machine is ready for the cell that it is at.
    #[inline(always)]
    unsafe fn go_on(self) -> bool {
        if !cfg!(threaded) {
            return self.save(false);
        }
        // SAFETY: each cell has the handler for its operands.
        unsafe { ((*self.at).handler)(self.at, self.frame, self.fuel, self.free, self.context) }
    }

    #[inline(always)]
    fn save(self, stopped: bool) -> bool {
        save(self.at, self.frame, self.fuel, self.free, self.context, stopped)
    }
}

#[inline(never)]
fn save(at: *const Cell, frame: *mut Word, fuel: i64, free: *mut Word, context: &mut Context, stopped: bool) -> bool {
    let pc = (at.addr() - context.cells.addr()) / size_of::<Cell>();
    *context.registers = Registers { pc, frame, fuel, free, ..*context.registers };
    // If the result were known to be constant, callers would return it themselves, after a call and not a jump.
    std::hint::black_box(stopped)
}
