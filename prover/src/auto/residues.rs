//! Splits an integer by its remainder, so that a division of it by a small constant disappears.

use specc_kernel::Term;
use specc_vm::Int;

use super::refute::Plan;
use super::{Context, Role};
use crate::logic::Fact;
use crate::meter::Result;

/// A variable or another atom, and what it is divided by.
pub(super) type Residue = (Term, u8);

const LARGEST_MODULUS: u8 = 12;
/// Each case of a call's argument needs a lemma of its own.
const LARGEST_STRIDE: u8 = 3;

impl Context<'_> {
    /// A factor of a product that is divided, or with `in_calls` a variable whose quotient is passed to a function.
    pub(super) fn residue_to_split(&self, in_calls: bool) -> Result<Option<Residue>> {
        let (prover, terms) = (self.prover, self.terms(&[Role::Goal, Role::Given]));
        for &term in &terms {
            let Some([dividend, divisor]) = prover.as_division(term) else { continue };
            let modulus = prover.as_int(divisor).and_then(|modulus| u8::try_from(modulus).ok());
            let Some(modulus @ 2..=LARGEST_MODULUS) = modulus else { continue };
            let polynomial = prover.polynomial(dividend)?;
            let is_passed = |&call: &Term| prover.callee(call).is_some() && prover.contains(call, term);
            let is_stride = in_calls && modulus <= LARGEST_STRIDE && terms.iter().any(is_passed);
            for (monomial, coefficient) in polynomial.iter() {
                if (monomial.len() > 1 || is_stride)
                    && coefficient % Int::from(modulus) != Int::ZERO
                    && let Some(&atom) = monomial.iter().find(|&&atom| !self.quotients.contains(&atom))
                    && (prover.is_variable(atom) || !is_stride)
                {
                    return Ok(Some((atom, modulus)));
                }
            }
        }
        Ok(None)
    }

    /// Refutes `subject == modulus * q + r` for each remainder `r`.
    pub(super) fn split_residues(&self, (subject, modulus): Residue, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        let (quotient, divisor) = (prover.fresh(prover.ty(subject)), prover.int(modulus));
        let mut excluded = Context::new(prover);
        excluded.normalises_divisions = false;
        for remainder in 0..modulus {
            let case = (prover.eq(subject, prover.add(prover.mul(divisor, quotient), prover.int(remainder))), true);
            let mut context = self.branch();
            context.quotients.push(quotient);
            let Some(absurd) = context.refute_case(prover.assume(case)?, Role::Given, plan)? else { return Ok(None) };
            if !absurd.assumes(case) {
                return Ok(Some(absurd));
            }
            let denial = prover.by_contradiction((case.0, false), absurd)?;
            excluded.add(prover.instance(&denial, &[(quotient, prover.quotient(subject, divisor))])?, Role::Given);
        }
        excluded.refute(Plan { splits: 0, ..Plan::DIRECT })
    }
}
