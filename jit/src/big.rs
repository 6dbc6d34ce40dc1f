//! What arithmetic on large integers costs, and how to wait for it no longer than a deadline.

use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Instant;

use specc_vm::{Arith, Int};

/// An operation with more [`Cost::effort`] than this may take longer than anyone wants a deadline to be missed by.
const LONG_EFFORT: u64 = 1 << 30;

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
        /// Fast multiplication and division work in a few times the space of their operands.
        const SCRATCH: usize = 4;
        let (long, short) = (words(left).max(words(right)), words(left).min(words(right)));
        match op {
            Arith::Add | Arith::Sub => Cost { words: long + 1, effort: long as u64 },
            Arith::Mul | Arith::Div | Arith::Rem => {
                Cost { words: long + short + 2 * SCRATCH * short, effort: (long as u64).saturating_mul(short as u64) }
            }
        }
    }

    pub fn is_long(&self) -> bool {
        self.effort > LONG_EFFORT
    }
}

/// An operation on a thread of its own. If it is dropped, the thread still finishes the operation.
pub struct Background(Receiver<Int>);

impl Background {
    /// `None` if the system has no thread to give.
    pub fn start(op: Arith, left: Int, right: Int) -> Option<Background> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || sender.send(op.apply(&left, &right))).ok().map(|_| Background(receiver))
    }

    pub fn wait(&self, deadline: Option<Instant>) -> Option<Int> {
        match deadline {
            Some(deadline) => self.0.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
            None => Some(self.0.recv().expect("arithmetic is total")),
        }
    }
}
