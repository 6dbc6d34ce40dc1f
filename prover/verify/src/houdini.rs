//! Finds invariants by starting from many guesses and giving up those that some step does not keep.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Result};
use specc_solver::Prover;

use crate::Case;

/// Guesses about one place in a program. Each chain is a guess and its ever weaker replacements.
pub type Chains = Vec<Vec<Term>>;

/// A way to arrive at a place, with new values for its variables.
pub struct Step {
    /// The place whose guesses it may rely on.
    pub from: Option<usize>,
    pub to: usize,
    pub facts: Vec<Term>,
    pub binding: Binding,
}

/// Drops guesses from the front of each chain until every step keeps those that are then at the front.
pub fn weaken(prover: &Prover, known: &Case, steps: &[Step], places: &mut [Chains]) -> Result<()> {
    let cases = steps.iter().map(|step| known.with(&step.facts)).collect::<Result<Vec<Case>>>()?;
    let mut is_due = vec![true; steps.len()];
    let mut next = 0;
    while let Some(index) = (next..steps.len()).chain(0..next).find(|&index| is_due[index]) {
        let step = &steps[index];
        (is_due[index], next) = (false, index + 1);
        let assumed = step.from.map_or_else(Vec::new, |from| fronts(&places[from]));
        let mut case = cases[index].with(&assumed)?;
        for chain in &mut places[step.to] {
            while let Some(after) = chain.first().map(|&guess| prover.replace(guess, &step.binding))
                && !assumed.contains(&after)
                && !case.implies(after)?
            {
                chain.remove(0);
                is_due.iter_mut().zip(steps).for_each(|(is_due, other)| *is_due |= other.from == Some(step.to));
            }
        }
    }
    Ok(())
}

pub fn fronts(chains: &Chains) -> Vec<Term> {
    chains.iter().filter_map(|chain| chain.first().copied()).collect_vec()
}
