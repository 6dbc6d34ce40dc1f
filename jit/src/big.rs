//! What arithmetic on large integers costs, and how to wait for it no longer than a deadline.

use std::hint::black_box;
use std::panic::catch_unwind;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use specc_vm::{Arith, Int};

use crate::memory::OutOfMemory;

/// An operation with more [`Cost::effort`] than this may take longer than anyone wants a deadline to be missed by.
const LONG_EFFORT: u64 = 1 << 30;

/// From this many words in the shorter factor on, `dashu` may multiply by number-theoretic transforms.
const TRANSFORMED: usize = 2_500;

pub struct Cost {
    /// A bound on the words that the result and the work on it take.
    pub words: usize,
    /// A bound on the time, in about the unit of a step.
    pub effort: u64,
}

pub fn words(int: &Int) -> usize {
    int.as_sign_words().1.len()
}

impl Cost {
    pub fn of(op: Arith, left: &Int, right: &Int) -> Cost {
        let (long, short) = (words(left).max(words(right)), words(left).min(words(right)));
        let scratch = match op {
            Arith::Add | Arith::Sub => return Cost { words: long + 1, effort: long as u64 },
            Arith::Mul => scratch(long + short, short),
            // It works on copies, and multiplies parts of the quotient by halves of the divisor.
            Arith::Div | Arith::Rem => long + short + 2 * scratch(short, (short / 2).min(long - short)),
        };
        Cost { words: long + short + scratch, effort: (long as u64).saturating_mul(short as u64) }
    }

    /// Asks the system for the memory beforehand, since `dashu` panics where it gets none.
    pub fn check_memory(&self) -> Result<(), OutOfMemory> {
        const WORTH_ASKING: usize = 1 << 16;
        if self.words >= WORTH_ASKING {
            let mut room = Vec::<u64>::new();
            room.try_reserve_exact(self.words).map_err(|_| OutOfMemory)?;
            black_box(room);
        }
        Ok(())
    }

    pub fn is_long(&self) -> bool {
        self.effort > LONG_EFFORT
    }
}

/// The words that `dashu` reserves for the work on a product, given its words and those of the shorter factor.
fn scratch(product: usize, short: usize) -> usize {
    /// Twelve arrays of coefficients of 48 bits, padded to a power of two: 17 to 33 times the product with its copy.
    fn transform(product: usize) -> usize {
        product + 12 * (product * 4 / 3 + 2).next_power_of_two()
    }
    match short {
        ..TRANSFORMED => 32 * short,
        // A much longer factor is taken in pieces, and its last one gets transforms of its own.
        _ if product >= 4 * short => transform(product) + 2 * transform(2 * short),
        _ => transform(product),
    }
}

/// The operation can fail in no other way than for want of memory.
pub fn apply(op: Arith, left: &Int, right: &Int) -> Result<Int, OutOfMemory> {
    catch_unwind(|| op.apply(left, right)).map_err(|_| OutOfMemory)
}

/// An operation on a thread of its own. If it is dropped, the thread still finishes the operation.
pub struct Background(Receiver<Int>);

impl Background {
    /// `None` if the system has no thread to give.
    pub fn start(op: Arith, left: Int, right: Int) -> Option<Background> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || sender.send(op.apply(&left, &right))).ok().map(|_| Background(receiver))
    }

    /// `None` at the deadline. A thread that ends without a result has failed as [`apply`] can.
    pub fn wait(&self, deadline: Option<Instant>) -> Option<Result<Int, OutOfMemory>> {
        let patience = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        match self.0.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => None,
            received => Some(received.map_err(|_| OutOfMemory)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::cell::Cell;

    use super::*;

    /// Keeps account of each thread's bytes, now and at the most, and refuses it the next block above a size.
    struct Accountant;

    thread_local! {
        static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
        static LARGEST: Cell<usize> = const { Cell::new(usize::MAX) };
    }

    #[global_allocator]
    static ALLOCATOR: Accountant = Accountant;

    // SAFETY: every block comes from the system's allocator and goes back to it.
    unsafe impl GlobalAlloc for Accountant {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            if layout.size() > LARGEST.get() {
                // The report of the panic that may follow needs memory too.
                LARGEST.set(usize::MAX);
                return std::ptr::null_mut();
            }
            let (now, most) = HELD.get();
            HELD.set((now + layout.size() as isize, most.max(now + layout.size() as isize)));
            // SAFETY: the caller vouches for the layout.
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            HELD.set((HELD.get().0 - layout.size() as isize, HELD.get().1));
            // SAFETY: the caller vouches for the block.
            unsafe { System.dealloc(block, layout) }
        }
    }

    fn of_words(words: usize) -> Int {
        (Int::ONE << (64 * words)) / 7
    }

    #[test]
    fn the_cost_covers_what_the_library_allocates() {
        let sizes = [40, 700, 2_499, 2_500, 3_999, 4_001, 6_145, 12_289, 16_000, 49_200];
        for (long, short) in sizes.into_iter().flat_map(|a| sizes.map(|b| (a, b))).filter(|(a, b)| a >= b) {
            let (left, right) = (-of_words(long), of_words(short) + 1);
            for op in Arith::ALL {
                HELD.set((0, 0));
                black_box(op.apply(&left, &right));
                // The library leaves a number an eighth of its size to grow into.
                let (taken, cost) = (HELD.get().1 as usize / 8, Cost::of(op, &left, &right).words);
                assert!(taken <= cost + cost / 8 + 8, "{long} {op} {short} words took {taken}, not {cost}");
            }
        }
    }

    #[test]
    fn an_operation_that_gets_no_memory_says_so() {
        let number = of_words(20_000);
        LARGEST.set(1 << 20);
        assert!(Cost::of(Arith::Mul, &number, &number).check_memory().is_err());
        LARGEST.set(1 << 20);
        assert!(apply(Arith::Mul, &number, &number).is_err());
        let (_, abandoned) = mpsc::channel();
        assert!(matches!(Background(abandoned).wait(Some(Instant::now())), Some(Err(OutOfMemory))));
    }
}
