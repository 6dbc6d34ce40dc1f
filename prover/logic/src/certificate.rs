//! Writes the proofs behind some facts out as a certificate.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use specc_kernel::{Certificate, Claim, Literal, Step, Term};

use crate::facts::Inference;
use crate::{Fact, Logic};

/// The steps so far. The search often proves one theorem many times over; it is written once.
#[derive(Default)]
struct Transcript {
    steps: Vec<Step>,
    by_address: FxHashMap<*const Inference, u32>,
    by_theorem: FxHashMap<(Vec<Literal>, Term, Term), u32>,
}

impl Transcript {
    fn position(&mut self, fact: &Fact) -> u32 {
        if let Some(&known) = self.by_address.get(&Rc::as_ptr(&fact.0)) {
            return known;
        }
        let theorem = (fact.hypotheses().to_vec(), fact.left(), fact.right());
        let position = self.by_theorem.get(&theorem).copied().unwrap_or_else(|| {
            let premises: Vec<u32> = fact.0.premises.iter().map(|premise| self.position(premise)).collect();
            let premises = premises.into_iter().map(|premise| self.counted_back(premise)).collect();
            self.steps.push(Step { rule: fact.0.rule.clone(), premises });
            self.steps.len() as u32 - 1
        });
        self.by_theorem.insert(theorem, position);
        self.by_address.insert(Rc::as_ptr(&fact.0), position);
        position
    }

    fn counted_back(&self, position: u32) -> u32 {
        self.steps.len() as u32 - 1 - position
    }
}

impl Logic<'_> {
    pub fn certificate(&self, proved: &[(Claim, Fact)]) -> Certificate {
        let mut transcript = Transcript::default();
        let positions: Vec<u32> = proved.iter().map(|(_, fact)| transcript.position(fact)).collect();
        let claims = proved.iter().zip(positions).map(|((claim, _), at)| (claim.clone(), transcript.counted_back(at)));
        let claims = claims.collect();
        self.charge(200 * transcript.steps.len());
        Certificate::new(self, transcript.steps, claims)
    }
}
