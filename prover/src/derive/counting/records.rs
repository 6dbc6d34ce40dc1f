//! Treats a tuple or a record as the list of its leaves.

use specc_kernel::{Rule, Term};

use crate::logic::{Fact, Rewrite};
use crate::meter::Result;
use crate::source::Workspace;

impl Workspace<'_> {
    /// Rewrites a record to its constructor on its fields, and so on down.
    pub fn unpacked(&self, term: Term) -> Result<Rewrite> {
        if !self.is_record(self.ty(term)) {
            return Ok(Rewrite::unchanged(term));
        }
        let outer = if self.is_constructed(term) {
            Rewrite::unchanged(term)
        } else {
            self.axiom(Rule::Exhaustion { term })?.into()
        };
        self.chain(outer.clone(), self.under(outer.term, |field| self.unpacked(field))?)
    }

    /// The integers and other parts that are not records in a term, selected as far as the term allows.
    pub fn leaves(&self, term: Term) -> Vec<Term> {
        match (self.is_record(self.ty(term)), self.as_ite(term)) {
            (false, _) => vec![term],
            (true, Some([test, then, otherwise])) => {
                let pairs = self.leaves(then).into_iter().zip(self.leaves(otherwise));
                pairs.map(|(a, b)| if a == b { a } else { self.ite(test, a, b) }).collect()
            }
            _ if self.is_constructed(term) => self.args(term).iter().flat_map(|&field| self.leaves(field)).collect(),
            _ => self.record_parts(term),
        }
    }

    /// A value of the term's type with these leaves.
    pub fn with_leaves(&self, term: Term, leaves: &[Term]) -> Result<Term> {
        let blank = self.fresh(self.ty(term));
        let images: Vec<_> = self.leaves(blank).into_iter().zip(leaves.iter().copied()).collect();
        Ok(self.replace(self.unpacked(blank)?.term, &images))
    }

    /// Equates a call with a value that is spelt out, from an equation for each leaf by its position.
    pub fn equate_leaves(
        &self,
        call: Term,
        value: Term,
        mut equate: impl FnMut(usize, Term, Term) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let mut equations = Vec::new();
        for (index, (part, value)) in self.leaves(call).into_iter().zip(self.leaves(value)).enumerate() {
            let Some(equation) = equate(index, part, value)? else { return Ok(None) };
            equations.push(equation);
        }
        let unpacked = self.unpacked(call)?;
        self.proof_of(self.chain(unpacked.clone(), self.rewrite_everywhere(unpacked.term, &equations)?)?).map(Some)
    }
}
