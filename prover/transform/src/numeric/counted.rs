//! A recursion that stops at a linear limit and nowhere else, as closed forms and powering need it.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Binding;
use specc_loops::{Count, Recursion, Site, proved};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_solver::{Identities, Law};

pub struct Counted {
    pub recursion: Recursion,
    pub count: Count,
    /// The variables after one turn.
    pub next: Binding,
}

impl Counted {
    pub fn at(workspace: &Workspace, site: &Site) -> Outcome<Counted> {
        let recursion = Recursion::at(workspace, site)?.ok_or(Needs("a loop"))?;
        let count = recursion.count(workspace)?.ok_or(Needs("a loop that counts to a limit"))?;
        let next = recursion.next_in(workspace, count.step).ok_or(Needs("a loop with no early exit"))?;
        Ok(Counted { recursion, count, next })
    }

    /// Proves identities about the recursion's result by induction on its turns, and states them at the site.
    pub fn prove(&self, workspace: &Workspace, claim: &Identities, laws: &[Law]) -> Outcome<Vec<Law>> {
        let Counted { recursion, count, .. } = self;
        let appeals = recursion.appeals(workspace)?;
        let laws = proved(claim.prove(workspace, &[recursion.call], laws, vec![count.remaining], &appeals)?)?;
        Ok(laws.iter().map(|law| law.at(workspace, &recursion.start)).try_collect()?)
    }
}

/// Each leaf of a call, with what is zero if the leaves have these values.
pub fn gaps(workspace: &Workspace, call: Term, values: &[Term]) -> Binding {
    workspace.leaves(call).into_iter().zip(values).map(|(leaf, &value)| (leaf, workspace.sub(leaf, value))).collect()
}
