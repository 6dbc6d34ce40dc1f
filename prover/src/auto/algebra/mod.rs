//! Proves polynomial identities, exact or modulo a number, from equations about the calls in them.
//!
//! The derivations on counted loops know just which equations a proof needs. They hand them over as [`Law`]s, nothing
//! else unfolds, and what is left after splitting on the tests is algebra.

mod cases;
mod elimination;
mod guided;
mod law;
mod quotients;

pub use cases::Algebra;
pub use elimination::cofactor;
pub use guided::Induction;
pub use law::{Identities, Law};

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::{Context, Role};
use crate::Prover;
use crate::logic::{Fact, Rewrite};
use crate::meter::Result;

const FEW: u8 = 12;

impl<'p> Context<'p> {
    /// A context in which no recursion on integers unfolds.
    pub fn folded(prover: &'p Prover<'p>) -> Context<'p> {
        let mut context = Context::new(prover);
        context.unfolds_counting = false;
        context
    }

    /// The same facts, with recursions on integers unfolding as usual.
    pub fn unfolding_freely(&self) -> Context<'p> {
        let mut context = self.branch();
        context.unfolds_counting = true;
        context
    }

    /// Whether a call stays folded whatever is known. A few turns that are spelt out, as in `i ** 3`, do not.
    pub(super) fn holds_back(&self, f: FuncId, call: Term) -> Result<bool> {
        let prover = self.prover;
        let is_few = |position: usize| {
            prover.as_int(prover.args(call)[position]).is_some_and(|count| (Int::ZERO..=FEW.into()).contains(&count))
        };
        Ok(!self.unfolds_counting
            && !prover.definition(f)?.is_structural
            && !prover.gated_positions(f)?.into_iter().all(is_few))
    }

    /// What is known, as formulas.
    pub fn assumptions(&self) -> Vec<Term> {
        let prover = self.prover;
        let formula = |fact: &Fact| match prover.as_bool(fact.right()) {
            Some(holds) => prover.formula_of((fact.left(), holds)),
            None => prover.eq(fact.left(), fact.right()),
        };
        self.known.iter().map(|known| formula(&known.fact)).collect()
    }

    /// Whether simplification shows a formula to hold.
    pub fn shows(&mut self, formula: Term) -> Result<bool> {
        Ok(self.decides(formula, true)?.is_some())
    }

    /// Proves a formula with more facts taken in, by `rest` unless they are contradictory.
    pub fn given(
        &self,
        facts: impl IntoIterator<Item = Fact>,
        formula: Term,
        rest: impl FnOnce(Context<'p>) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let mut context = self.branch();
        facts.into_iter().for_each(|fact| context.add(fact, Role::Given));
        match context.settle()? {
            Some(absurd) => self.prover.by_contradiction((formula, true), absurd).map(Some),
            None => rest(context),
        }
    }

    /// Proves a formula where a test holds and where it fails.
    pub fn either_way(
        &self,
        test: Term,
        formula: Term,
        mut case: impl FnMut(Context<'p>, bool) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let prover = self.prover;
        let mut proofs = Vec::new();
        for holds in [true, false] {
            match self.given([prover.assume((test, holds))?], formula, |context| case(context, holds))? {
                Some(proof) if proof.assumes((test, holds)) => proofs.push(proof),
                other => return Ok(other),
            }
        }
        prover.by_cases(test, proofs[0].clone(), proofs[1].clone()).map(Some)
    }

    /// Equates a term with an `if`, by equating it with each branch where that is taken.
    pub fn equate_branches(
        &self,
        term: Term,
        choice: Term,
        mut case: impl FnMut(Context<'p>, bool, Term) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let (prover, test) = (self.prover, self.prover.args(choice)[0]);
        let proof = self.either_way(test, prover.eq(term, choice), |context, holds| {
            let taken = prover.branch(choice, prover.assume((test, holds))?)?;
            let equal = case(context, holds, taken.right())?;
            equal.map(|equal| prover.affirm(prover.transitive(equal, prover.symmetric(taken)?)?)).transpose()
        })?;
        proof.map(|proof| prover.reflect(proof)).transpose()
    }
}

impl Prover<'_> {
    /// Applies equations wherever their left sides occur in a term, the outermost first.
    pub fn rewrite_everywhere(&self, term: Term, equations: &[Fact]) -> Result<Rewrite> {
        match equations.iter().find(|equation| equation.left() == term) {
            Some(equation) => Ok(equation.clone().into()),
            None if equations.iter().any(|equation| self.contains(term, equation.left())) => {
                self.under(term, |arg| self.rewrite_everywhere(arg, equations))
            }
            None => Ok(Rewrite::unchanged(term)),
        }
    }

    /// The tests of the `if`s in a term that have no `if` inside, the outermost first.
    pub fn plain_tests(&self, term: Term) -> Vec<Term> {
        let tests = self.subterms(&[term]).into_iter().rev().filter_map(|part| self.as_ite(part)).flatten();
        let is_plain = |&test: &Term| {
            self.ty(test) == Type::Bool && !self.weight(test).has_ite && !matches!(self.op(test), Op::Bool(_))
        };
        tests.filter(is_plain).unique().collect()
    }
}
