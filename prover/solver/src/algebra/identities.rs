//! Identities as they are claimed, proved by induction and then used.

use specc_kernel::Term;
use specc_logic::{Binding, Fact, Result, trace};

use super::{Algebra, Law, vanishes};
use crate::{Context, Induction, Prover};

/// That some terms are zero, or multiples of a modulus, wherever a premise holds.
pub struct Identities {
    pub premise: Term,
    pub modulus: Option<Term>,
    /// Each term, after the call or field in it that it serves to remove.
    pub parts: Vec<(Term, Term)>,
}

impl Identities {
    fn conclusion(&self, prover: &Prover) -> Term {
        prover.all(&self.parts.iter().map(|&(_, term)| vanishes(prover, term, self.modulus)).collect::<Vec<_>>())
    }

    /// Proves them with each of `opened` unfolded once. They are assumed at `appeals`, where the measure is smaller.
    pub fn prove(
        &self,
        prover: &Prover,
        opened: &[Term],
        laws: &[Law],
        measure: Vec<Term>,
        appeals: &[Binding],
    ) -> Result<Option<Vec<Law>>> {
        let focus = prover.variables(&measure);
        let induction = Induction::on(prover, prover.implies(self.premise, self.conclusion(prover)), measure);
        let proof = induction.prove(appeals, |context, granted| {
            let mut laws = laws.to_vec();
            for (granted, binding) in granted.into_iter().zip(appeals) {
                let is_smaller = prover.args(granted.left())[0];
                let instance = prover.select(granted, prover.assume((is_smaller, true))?)?;
                laws.extend(self.laws(prover, instance, binding, Some(is_smaller))?);
            }
            self.prove_parts(context, &Algebra { modulus: self.modulus, laws, focus }, opened)
        })?;
        proof.map(|proof| self.laws(prover, proof, &[], None)).transpose()
    }

    fn prove_parts(&self, mut context: Context, algebra: &Algebra, opened: &[Term]) -> Result<Option<Fact>> {
        let (prover, mut proof) = (context.prover, None);
        let Some(unfoldings) = context.all_opened(opened)? else { return Ok(None) };
        for &(_, term) in self.parts.iter().rev() {
            let unfolded = prover.rewrite_everywhere(term, &unfoldings)?;
            let Some(part) = algebra.vanishing(context.branch(), unfolded.term)? else {
                trace!("not an identity: {}", prover.show(term));
                return Ok(None);
            };
            let part = algebra.before(prover, unfolded, part)?;
            proof = Some(proof.map_or(Ok(part.clone()), |rest| prover.conjoin(part, rest))?);
        }
        Ok(proof)
    }

    /// Takes apart `premise → conclusion` at some binding. The fact may assume a further condition.
    fn laws(&self, prover: &Prover, fact: Fact, binding: &[(Term, Term)], further: Option<Term>) -> Result<Vec<Law>> {
        let image = |term| prover.replace(term, binding);
        let conditions: Vec<Term> = further.into_iter().chain([image(self.premise)]).collect();
        let conclusion = prover.select(fact, prover.assume((image(self.premise), true))?)?;
        let law = |(&(subject, difference), fact)| {
            let (subject, difference, modulus) = (image(subject), image(difference), self.modulus.map(image));
            Law { subject, difference, modulus, conditions: conditions.clone(), fact }
        };
        Ok(self.parts.iter().zip(prover.each_conjunct(conclusion, self.parts.len())?).map(law).collect())
    }
}
