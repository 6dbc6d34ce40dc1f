//! Removes the needless tests and extremes that separation leaves behind.

use specc_kernel::{Op, Term};

use crate::meter::{MILLISECOND, Result};
use crate::source::Workspace;

const LARGEST: usize = 150;
const PATIENCE: u64 = 15 * MILLISECOND;

impl Workspace<'_> {
    /// A term that provably equals this one, with each `if`, `max` and `min` gone that makes no difference.
    pub fn pruned(&self, mut term: Term) -> Result<Term> {
        if self.subterms(&[term]).len() > LARGEST {
            return Ok(term);
        }
        // The invariant of a step that peeks at its tail is proved without looking into the calls on that tail.
        let peeks =
            self.any_subterm(term, |part| matches!(self.op(part), Op::Is(_)) && self.is_variable(self.args(part)[0]));
        let hidden = if peeks { self.outermost_loops(term) } else { Vec::new() };
        self.admit_all_in(term)?;
        let deadline = self.ticks() + PATIENCE;
        'shrinking: loop {
            for part in self.subterms(&[term]).into_iter().rev() {
                let args = self.args(part);
                let is_choice = self.as_ite(part).is_some()
                    || (args.len() == 2 && self.callee(part).is_some() && !self.is_loop(part));
                for &arg in args.iter().filter(|&&arg| is_choice && self.ty(arg) == self.ty(part)) {
                    let shorter = self.replace(term, &[(part, arg)]);
                    let same = self.eq(shorter, term);
                    if self.ticks() < deadline
                        && self.counterexample(same, 40)?.is_none()
                        && self.within(4 * MILLISECOND, || self.prove_hiding(same, Vec::new(), &hidden))?.is_some()
                    {
                        term = shorter;
                        continue 'shrinking;
                    }
                }
            }
            return Ok(term);
        }
    }
}
