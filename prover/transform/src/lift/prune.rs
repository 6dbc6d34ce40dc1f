//! Removes the needless tests and extremes that separation leaves behind.

use specc_kernel::{Op, Term};
use specc_logic::{MILLISECOND, Result};
use specc_program::Workspace;

const LARGEST: usize = 150;
const PATIENCE: u64 = 15 * MILLISECOND;

/// A term that provably equals this one, with each `if`, `max` and `min` gone that makes no difference.
pub fn without_needless_tests(workspace: &Workspace, mut term: Term) -> Result<Term> {
    if workspace.subterms(&[term]).len() > LARGEST {
        return Ok(term);
    }
    // The invariant of a step that peeks at its tail is proved without looking into the calls on that tail.
    let is_peek = |part| matches!(workspace.op(part), Op::Is(_)) && workspace.is_variable(workspace.args(part)[0]);
    let hidden = if workspace.any_subterm(term, is_peek) { workspace.outermost_loops(term) } else { Vec::new() };
    workspace.admit_all_in(term)?;
    let deadline = workspace.ticks() + PATIENCE;
    'shrinking: loop {
        for part in workspace.subterms(&[term]).into_iter().rev() {
            let args = workspace.args(part);
            let is_choice = workspace.as_ite(part).is_some()
                || (args.len() == 2 && workspace.callee(part).is_some() && !workspace.is_loop(part));
            for &arg in args.iter().filter(|&&arg| is_choice && workspace.ty(arg) == workspace.ty(part)) {
                let shorter = workspace.replace(term, &[(part, arg)]);
                let same = workspace.eq(shorter, term);
                let prove = || workspace.prove_hiding(same, Vec::new(), &hidden);
                if workspace.ticks() < deadline
                    && workspace.counterexample(same, 40)?.is_none()
                    && workspace.within(4 * MILLISECOND, prove)?.is_some()
                {
                    term = shorter;
                    continue 'shrinking;
                }
            }
        }
        return Ok(term);
    }
}
