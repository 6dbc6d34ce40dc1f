//! Identities as they are claimed, proved by induction and then used.

use specc_kernel::Term;

use super::{Algebra, Induction};
use crate::Prover;
use crate::auto::Context;
use crate::logic::{Binding, Fact};
use crate::meter::Result;

/// That some terms are zero, or multiples of a modulus, wherever a premise holds.
pub struct Identities {
    pub premise: Term,
    pub modulus: Option<Term>,
    /// Each term, after the call or field in it that it serves to remove.
    pub parts: Vec<(Term, Term)>,
}

/// One proved part of [`Identities`].
#[derive(Clone)]
pub struct Law {
    pub subject: Term,
    pub difference: Term,
    pub modulus: Option<Term>,
    /// The hypotheses of `fact` that must be shown where it is used.
    pub conditions: Vec<Term>,
    /// That the difference vanishes.
    pub fact: Fact,
}

impl Law {
    pub fn at(&self, prover: &Prover, binding: &[(Term, Term)]) -> Result<Law> {
        let image = |term| prover.replace(term, binding);
        Ok(Law {
            subject: image(self.subject),
            difference: image(self.difference),
            modulus: self.modulus.map(image),
            conditions: self.conditions.iter().copied().map(image).collect(),
            fact: prover.instance(&self.fact, binding)?,
        })
    }
}

impl Prover<'_> {
    /// The formula that a term is zero, or a multiple of the modulus.
    pub fn vanishes(&self, term: Term, modulus: Option<Term>) -> Term {
        self.eq(modulus.map_or(term, |modulus| self.remainder(term, modulus)), self.int(0))
    }
}

impl Identities {
    fn conclusion(&self, prover: &Prover) -> Term {
        prover.all(&self.parts.iter().map(|&(_, term)| prover.vanishes(term, self.modulus)).collect::<Vec<_>>())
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
        let induction = Induction { premise: self.premise, conclusion: self.conclusion(prover), measure, appeals };
        let proof = induction.prove(prover, |context, granted| {
            let mut laws = laws.to_vec();
            for (granted, binding) in granted.into_iter().zip(appeals) {
                let is_smaller = prover.args(granted.left())[0];
                let instance = prover.select(granted, prover.assume((is_smaller, true))?)?;
                laws.extend(self.laws(prover, instance, binding, vec![is_smaller])?);
            }
            self.prove_parts(prover, context, &Algebra { modulus: self.modulus, laws, focus }, opened)
        })?;
        proof.map(|proof| self.laws(prover, proof, &[], Vec::new())).transpose()
    }

    fn prove_parts(
        &self,
        prover: &Prover,
        mut context: Context,
        algebra: &Algebra,
        opened: &[Term],
    ) -> Result<Option<Fact>> {
        let mut unfoldings = Vec::new();
        for &call in opened {
            let Some(unfolding) = context.opened(call)? else { return Ok(None) };
            unfoldings.push(unfolding);
        }
        let mut proof: Option<Fact> = None;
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

    /// Takes apart `premise → conclusion` at some binding.
    fn laws(
        &self,
        prover: &Prover,
        fact: Fact,
        binding: &[(Term, Term)],
        mut conditions: Vec<Term>,
    ) -> Result<Vec<Law>> {
        let image = |term| prover.replace(term, binding);
        conditions.push(image(self.premise));
        let mut rest = prover.select(fact, prover.assume((image(self.premise), true))?)?;
        let mut laws = Vec::new();
        for (index, &(subject, difference)) in self.parts.iter().enumerate() {
            let mut fact = rest.clone();
            if index + 1 < self.parts.len() {
                [fact, rest] = prover.parts(&rest)?;
            }
            let (subject, difference, modulus) = (image(subject), image(difference), self.modulus.map(image));
            laws.push(Law { subject, difference, modulus, conditions: conditions.clone(), fact });
        }
        Ok(laws)
    }
}
