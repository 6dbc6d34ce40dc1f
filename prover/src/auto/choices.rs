//! Refutes arithmetic that is full of `if`, `max` and `min`, without simplifying anything between the cases.
//!
//! Each `if` is an unknown of the linear program. A maximum is at least both its operands in every case, so it is only
//! split where something would push it higher.

use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{Arith, Int, Type};

use super::context::Known;
use super::rows::Row;
use super::{Context, Role};
use crate::logic::Fact;
use crate::meter::Result;

const MAX_CASES: u32 = 2_000;
const LARGEST_MODULUS: i32 = 12;

struct Choices<'p> {
    /// Its facts only grow and shrink at the end, and none is simplified.
    context: Context<'p>,
    /// The `if`s met so far. For a maximum 1, for a minimum -1, and 0 for any other; `None` once it is decided.
    met: Vec<(Term, Option<i8>)>,
    cases_left: u32,
}

impl Context<'_> {
    /// Whether a fact has a division or a product of unknowns in it.
    pub(super) fn is_nonlinear(&self, known: &Known) -> bool {
        known.parts.iter().any(|&part| self.prover.as_division(part).is_some())
            || known.row.as_ref().is_some_and(|row| row.monomials().any(|(monomial, _)| monomial.len() > 1))
    }

    pub(super) fn refute_choices(&self) -> Result<Option<Fact>> {
        let prover = self.prover;
        let is_open = |known: &&Rc<Known>| prover.weight(known.fact.left()).has_ite || self.is_nonlinear(known);
        let mut choices = Choices { context: self.branch(), met: Vec::new(), cases_left: MAX_CASES };
        let denied = self
            .known
            .iter()
            .filter(|known| known.role == Role::Goal && prover.as_bool(known.fact.right()) == Some(false));
        let equality = denied
            .filter_map(|known| Some((known, prover.as_binary(Op::Eq, known.fact.left())?)))
            .find(|(_, [a, _])| prover.ty(*a) == Type::Int);
        let Some((denial, [a, b])) = equality else {
            return if self.known.iter().filter(is_open).any(|known| known.row.is_some()) {
                choices.refute()
            } else {
                Ok(None)
            };
        };
        let mut halves = Vec::new();
        for weak in [prover.le(a, b), prover.le(b, a)] {
            let Some(absurd) = choices.given(vec![prover.assume((weak, false))?])? else { return Ok(None) };
            halves.push(prover.by_contradiction((weak, true), absurd)?);
        }
        prover.clash(prover.affirm(prover.infer(Rule::Antisymmetry {}, halves)?)?, denial.fact.clone()).map(Some)
    }
}

impl Choices<'_> {
    fn push(&mut self, fact: Fact) -> Result<()> {
        let row = Row::of_fact(self.context.prover, &fact)?;
        self.context.known.push(Rc::new(Known { fact, role: Role::Lemma, parts: Vec::new(), row }));
        Ok(())
    }

    fn given(&mut self, facts: Vec<Fact>) -> Result<Option<Fact>> {
        let (known, met) = (self.context.known.len(), self.met.clone());
        facts.into_iter().try_for_each(|fact| self.push(fact))?;
        let outcome = self.refute();
        self.context.known.truncate(known);
        self.met = met;
        outcome
    }

    fn refute(&mut self) -> Result<Option<Fact>> {
        let prover = self.context.prover;
        let Some(left) = self.cases_left.checked_sub(1) else { return Ok(None) };
        self.cases_left = left;
        let pending = self.undecided()?;
        let rows: Vec<Rc<Row>> = self.context.known.iter().filter_map(|known| known.row.clone()).collect();
        if let Some(absurd) = prover.refute_linear(&rows)? {
            return Ok(Some(absurd));
        }
        let Some(choice) = pending else {
            // The goal's own disequation is being proved, and is no help.
            let mut rest = self.context.branch();
            rest.known.retain(|known| known.row.is_some() || known.role != Role::Goal);
            return match rest.refute_by_arithmetic(None)? {
                Some(absurd) => Ok(Some(absurd)),
                None => self.by_values(),
            };
        };
        self.met.iter_mut().filter(|(term, _)| *term == choice).for_each(|(_, shape)| *shape = None);
        let test = prover.args(choice)[0];
        let case =
            |fact: Fact| Ok::<_, crate::meter::Stop>(vec![prover.affirm(prover.branch(choice, fact.clone())?)?, fact]);
        if let Some(settled) = self.context.known.iter().find(|known| known.fact.left() == test) {
            return self.given(case(settled.fact.clone())?);
        }
        let Some(absurd) = self.given(case(prover.assume((test, true))?)?)? else { return Ok(None) };
        if !absurd.assumes((test, true)) {
            return Ok(Some(absurd));
        }
        self.given(case(prover.by_contradiction((test, false), absurd)?)?)
    }

    /// Tries each value of a remainder by a small constant, or each sign of a factor. Branch and bound finds neither.
    fn by_values(&mut self) -> Result<Option<Fact>> {
        let prover = self.context.prover;
        let is_new = |term: &Term| !self.met.iter().any(|(met, _)| met == term);
        let modulus_of = |term| {
            let [_, divisor] = prover.as_binary(Op::Arith(Arith::Rem), term)?;
            i32::try_from(prover.as_int(divisor)?).ok().filter(|modulus| (2..=LARGEST_MODULUS).contains(modulus))
        };
        let facts: Vec<Term> = self.context.known.iter().map(|known| known.fact.left()).collect();
        let parts: Vec<Term> = prover.subterms(&facts).into_iter().filter(is_new).collect();
        let remainder = parts
            .iter()
            .filter_map(|&term| Some((term, 0..modulus_of(term)?)))
            .min_by_key(|(term, _)| prover.weight(*term).size);
        let quotients =
            parts.iter().filter_map(|&term| prover.as_division(term)).filter(|&[_, divisor]| !prover.is_value(divisor));
        let rows = self.context.known.iter().filter_map(|known| known.row.as_ref());
        let products =
            rows.flat_map(|row| row.monomials()).map(|(monomial, _)| monomial).filter(|monomial| monomial.len() > 1);
        let factors =
            products.flatten().copied().chain(quotients.map(|[dividend, divisor]| prover.quotient(dividend, divisor)));
        let commonest = factors.counts().into_iter().max_by_key(|&(term, count)| (count, term)).map(|(term, _)| term);
        let Some((subject, values)) = remainder.or(commonest.filter(is_new).map(|factor| (factor, -1..1))) else {
            return Ok(None);
        };
        self.met.push((subject, None));
        for value in values.map(|value| prover.int(value)) {
            let (at_most, known) = ((prover.le(subject, value), true), self.context.known.len());
            self.push(prover.assume(at_most)?)?;
            let pinned = self.context.decide_equality(prover.eq(subject, value))?;
            let outcome = self.given(pinned.into_iter().collect())?;
            self.context.known.truncate(known);
            match outcome {
                Some(absurd) if absurd.assumes(at_most) => {
                    self.push(prover.by_contradiction((at_most.0, false), absurd)?)?
                }
                other => return Ok(other),
            }
        }
        self.refute()
    }

    /// Takes in the `if`s that the rows mention, and returns the outermost that needs a split.
    fn undecided(&mut self) -> Result<Option<Term>> {
        let (mut next, mut best) = (0, None);
        while let Some(known) = self.context.known.get(next).cloned() {
            next += 1;
            let Some(row) = &known.row else { continue };
            for (monomial, coefficient) in row.monomials() {
                for &atom in monomial.iter().filter(|&&atom| self.is_choice(atom)).collect::<Vec<_>>() {
                    let shape = match self.met.iter().find(|(term, _)| *term == atom) {
                        Some(&(_, shape)) => shape,
                        None => Some(self.meet(atom)?),
                    };
                    let is_own_bound = known.parts == [atom];
                    let is_harmless = |shape: i8| {
                        !row.is_equation && monomial.len() == 1 && Int::from(-shape) == coefficient.signum()
                    };
                    if !is_own_bound && shape.is_some_and(|shape| !is_harmless(shape)) {
                        best = best.max(Some(atom));
                    }
                }
            }
        }
        Ok(best)
    }

    fn is_choice(&self, atom: Term) -> bool {
        let prover = self.context.prover;
        let compares =
            |test| matches!(prover.op(test), Op::Le | Op::Eq) && prover.ty(prover.args(test)[0]) == Type::Int;
        prover.as_ite(atom).is_some_and(|[test, ..]| compares(test))
    }

    /// Notes an `if`. If it picks the larger or the smaller of its branches, adds that it is beyond both.
    fn meet(&mut self, choice: Term) -> Result<i8> {
        let prover = self.context.prover;
        let [test, then, otherwise] = prover.operands(choice);
        let mut shape = 0;
        if let Some([a, b]) = prover.as_binary(Op::Le, test) {
            let (slack, lead) = (prover.polynomial(prover.sub(b, a))?, prover.polynomial(prover.sub(then, otherwise))?);
            let factor = slack.iter().next_back().map_or(Int::ZERO, |(monomial, c)| lead.coefficient(monomial) / c);
            if factor != Int::ZERO
                && *prover.polynomial(prover.mul(prover.int(factor.clone()), prover.sub(b, a)))? == *lead
            {
                shape = if factor > Int::ZERO { 1 } else { -1 };
                for operand in [then, otherwise] {
                    let bound = if shape == 1 { prover.le(operand, choice) } else { prover.le(choice, operand) };
                    let fact = prover.identity(bound, || {
                        let case = |holds| {
                            let case = prover.assume((test, holds))?;
                            let is_taken = operand == if holds { then } else { otherwise };
                            let weight = if is_taken { Int::ZERO } else { &factor * factor.signum() };
                            let premises = vec![
                                (Int::ONE, prover.assume((bound, false))?),
                                (shape.into(), prover.branch(choice, case.clone())?),
                                (weight, case),
                            ];
                            prover.by_contradiction((bound, true), prover.combination(premises)?)
                        };
                        prover.by_cases(test, case(true)?, case(false)?)
                    })?;
                    let row = Row::of_fact(prover, &fact)?;
                    self.context.known.push(Rc::new(Known { fact, role: Role::Lemma, parts: vec![choice], row }));
                }
            }
        }
        self.met.push((choice, Some(shape)));
        Ok(shape)
    }
}
