//! The order in which ever costlier strategies are tried on a claim.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, MILLISECOND, Result};
use specc_vm::FuncId;

use crate::measures::Gauge;
use crate::{Context, Effort, Plan, Prover};

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    /// With the definitions and the lemmas at hand.
    Plain,
    /// With numerals as integers, and laws for lengths and for operators such as `++`.
    Measured,
    /// With laws for sizes too, and for each function applied to each other.
    Explored,
    Invariant,
    /// With an invariant for a loop of this program, and lemmas for each of its verification conditions.
    Conditions(FuncId),
}

/// A strategy, how deeply its lemmas may nest, and its milliseconds.
type Attempt = (Strategy, u32, u64);

/// For each round, the patience in milliseconds and the attempts.
const ROUNDS: [(u64, &[Attempt]); 4] = [
    (8, &[(Strategy::Plain, 1, 80), (Strategy::Invariant, 1, 400), (Strategy::Measured, 2, 500)]),
    (20, &[(Strategy::Explored, 2, 900), (Strategy::Plain, 2, 500), (Strategy::Invariant, 2, 900)]),
    (30, &[(Strategy::Measured, 3, 1_500), (Strategy::Explored, 3, 1_500), (Strategy::Plain, 3, 1_000)]),
    (150, &[(Strategy::Measured, 4, 8_000), (Strategy::Explored, 4, 8_000), (Strategy::Plain, 4, 8_000)]),
];

/// For the laws that relate two programs.
const RELATING: u64 = 2_000 * MILLISECOND;

pub const LAST_ROUND: usize = ROUNDS.len();

impl Prover<'_> {
    pub fn prove_ever_harder(&self, formula: Term, last_round: usize) -> Result<Option<Fact>> {
        (1..=last_round).find_map(|round| self.prove_in_round(formula, round).transpose()).transpose()
    }

    /// Rounds count from 1.
    pub fn prove_in_round(&self, formula: Term, round: usize) -> Result<Option<Fact>> {
        self.prove_by_any(formula, ROUNDS[round - 1])
    }

    /// Proves that a program, on the left of an equation, agrees with another, by relating their recursions. The laws
    /// that this finds stay, for later rounds.
    pub fn prove_by_relating(&self, formula: Term) -> Result<Option<Fact>> {
        let conclusion = self.consequent(formula);
        let Some([ours, theirs]) = self.as_binary(Op::Eq, conclusion) else { return Ok(None) };
        let Some(program) = self.callee(ours) else { return Ok(None) };
        let learn = || Ok((self.learn_shifts(conclusion)? | self.learn_summaries(ours, theirs)?).then_some(()));
        if self.within(RELATING, learn)?.is_some()
            && let Some(fact) = self.prove_in_round(formula, 1)?
        {
            return Ok(Some(fact));
        }
        self.prove_by_any(formula, (20, &[(Strategy::Conditions(program), 2, 2_000)]))
    }

    /// Gives a lemma the first round that a claim would get.
    pub(super) fn prove_aside(&self, lemma: Term) -> Result<Option<Fact>> {
        let proof = self.prove_in_round(lemma, 1)?;
        proof.iter().try_for_each(|fact| self.remember(fact))?;
        Ok(proof)
    }

    fn prove_by_any(&self, formula: Term, (patience, strategies): (u64, &[Attempt])) -> Result<Option<Fact>> {
        self.admit_all_in(formula)?;
        for &(strategy, depth, milliseconds) in strategies {
            let effort = Effort { depth, ticks: milliseconds * MILLISECOND };
            // What failed under one strategy may well succeed under the next.
            let attempted = std::mem::take(&mut self.knowledge.borrow_mut().attempted);
            let outer = self.knowledge.borrow_mut().patience.replace(patience * MILLISECOND);
            let outcome = self.with_passing_lemmas(|| self.prove_by(strategy, formula, effort));
            self.knowledge.borrow_mut().patience = outer;
            self.knowledge.borrow_mut().attempted = attempted;
            if let Some(fact) = outcome? {
                return Ok(Some(fact));
            }
        }
        Ok(None)
    }

    fn prove_by(&self, strategy: Strategy, formula: Term, effort: Effort) -> Result<Option<Fact>> {
        if strategy != Strategy::Plain {
            self.within(Effort::NORMAL.ticks, || self.prepare_for(strategy, formula).map(Some))?;
        }
        match strategy {
            Strategy::Invariant => {
                let plan = Plan { splits: 1, invariants: 1, depth: effort.depth, ..Plan::DIRECT };
                self.within(effort.ticks, || Context::new(self).prove(formula, plan))
            }
            Strategy::Conditions(program) => {
                let plan = Plan { invariants: 1, verified: Some(program), instantiations: 0, ..Plan::SHALLOW };
                self.within(effort.ticks, || Context::new(self).prove(formula, Plan { depth: effort.depth, ..plan }))
            }
            _ => self.prove(formula, effort),
        }
    }

    fn prepare_for(&self, strategy: Strategy, formula: Term) -> Result<()> {
        self.learn_measures(Gauge::Number, formula)?;
        for f in self.functions.reachable(&self.functions_in(formula)) {
            if self.is_length(f)? {
                self.learn_measures(Gauge::Length, formula)?;
            }
        }
        match strategy {
            Strategy::Explored => {
                self.explore(formula, |_| true)?;
                self.learn_measures(Gauge::Size, formula)
            }
            _ => self.explore(formula, |f| self.functions.is_operator(f)),
        }
    }

    /// Whether a round is under way, so that a later one will make up for what this one cuts short.
    pub(super) fn is_rationed(&self) -> bool {
        self.knowledge.borrow().patience.is_some()
    }

    /// The ticks for a guess that is worth this many times the present patience, or `usual` if there is none.
    pub(super) fn ration(&self, worth: u32, usual: u64) -> u64 {
        self.knowledge.borrow().patience.map_or(usual, |patience| patience * u64::from(worth))
    }
}
