//! Well-founded induction: the one rule behind structural induction, recursion on integers and termination.
//!
//! ```text
//! (Mⱼσ ≺ Mᵢ → Pⱼσ), ... ⊢ Pᵢ      for each i
//! ─────────────────────────────────────────────
//! ⊢ P₁ && ... && Pₙ
//! ```
//!
//! If some `Pᵢ` failed for some values of the variables, one such failure would have a least measure. All of its
//! hypotheses would hold, and so would `Pᵢ`.

use specc_vm::Type;

use crate::wire::wire_struct;
use crate::{Result, Term, Theorem, Theory, ensure, reject};

wire_struct! {
    /// One of the formulas proved together.
    #[derive(Clone, Debug)]
    pub struct Goal {
        pub formula: Term,
        /// Integers, compared lexicographically. All goals have equally many.
        pub measure: Vec<Term>,
        /// The instances that this goal's premise may assume.
        pub appeals: Vec<Appeal>,
    }
}

wire_struct! {
    /// An instance of one of the goals.
    #[derive(Clone, Debug)]
    pub struct Appeal {
        pub goal: u32,
        pub substitution: Vec<(Term, Term)>,
    }
}

impl Theory {
    /// `after ≺ before`: some place falls from a value that is not negative, and no earlier place rises.
    ///
    /// No chain of these is endless: the first place never rises, so it falls finitely often from a value that is not
    /// negative, and after that the same holds of the second.
    pub fn precedes(&self, after: &[Term], before: &[Term]) -> Term {
        after.iter().zip(before).rfold(self.bool(false), |later, (&new, &old)| {
            let falls = self.and(self.lt(new, old), self.le(self.int(0), old));
            self.or(falls, self.and(self.le(new, old), later))
        })
    }

    /// What the proof of `user` may assume about an instance of `used`.
    pub fn induction_hypothesis(&self, user: &Goal, used: &Goal, substitution: &[(Term, Term)]) -> Result<Term> {
        let smaller = used.measure.iter().map(|&place| self.substitute(place, substitution));
        let smaller = smaller.collect::<Result<Vec<Term>>>()?;
        Ok(self.implies(self.precedes(&smaller, &user.measure), self.substitute(used.formula, substitution)?))
    }

    pub(crate) fn induct(&self, goals: &[Goal], premises: &[&Theorem]) -> Result<Term> {
        ensure(goals.len() == premises.len(), "each goal needs one premise")?;
        for (goal, premise) in goals.iter().zip(premises) {
            ensure(self.concluded_literal(premise)? == (goal.formula, true), "a premise does not prove its goal")?;
            ensure(goal.measure.len() == goals[0].measure.len(), "the measures differ in length")?;
            ensure(goal.measure.iter().all(|&place| self.ty(place) == Type::Int), "a measure is not an integer")?;
        }
        for (goal, premise) in goals.iter().zip(premises) {
            let mut granted = Vec::new();
            for appeal in &goal.appeals {
                let Some(used) = goals.get(appeal.goal as usize) else { return reject("an appeal names no goal") };
                granted.push((self.induction_hypothesis(goal, used, &appeal.substitution)?, true));
            }
            granted.sort_unstable();
            let is_granted = |hypothesis| granted.binary_search(hypothesis).is_ok();
            ensure(premise.hypotheses.iter().all(is_granted), "a premise assumes more than induction grants")?;
        }
        Ok(self.all(&goals.iter().map(|goal| goal.formula).collect::<Vec<_>>()))
    }
}
