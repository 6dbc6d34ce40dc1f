//! The outline of a proof, for people to read.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_kernel::Rule;

use crate::{Fact, Logic};

impl Logic<'_> {
    /// The formulas that a proof shows by induction, each after those that it uses.
    pub fn lemmas_of(&self, proof: &Fact) -> Vec<String> {
        let (mut lemmas, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(proof, false)]);
        while let Some((fact, has_premises)) = pending.pop() {
            if has_premises {
                if let Rule::Induction { goals } = &fact.0.rule {
                    lemmas.extend(goals.iter().map(|goal| with_letters(&self.show(goal.formula))));
                }
            } else if seen.insert(std::rc::Rc::as_ptr(&fact.0)) {
                pending.push((fact, true));
                pending.extend(fact.0.premises.iter().map(|premise| (premise, false)));
            }
        }
        lemmas.into_iter().unique().collect()
    }
}

/// Letters for the numbered variables, in the order in which they appear.
fn with_letters(formula: &str) -> String {
    let words = formula.chars().chunk_by(|&it| it.is_alphanumeric() || it == '_');
    let mut words: Vec<String> = words.into_iter().map(|(_, word)| word.collect()).collect();
    let is_variable = |word: &&String| word.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    let variables: Vec<_> = words.iter().filter(is_variable).unique().cloned().collect();
    for (variable, letter) in variables.iter().zip('a'..='z') {
        words.iter_mut().filter(|word| *word == variable).for_each(|word| *word = letter.to_string());
    }
    words.concat()
}
