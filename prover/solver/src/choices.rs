//! Refutes arithmetic that is full of `if`, `max` and `min`, without simplifying anything between the cases.
//!
//! Each `if` is an unknown of the linear program. A maximum is at least both its operands in every case, so it is only
//! split where something would push it higher.

use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_logic::{Fact, Result, Stop};
use specc_vm::{Arith, Int};

use crate::context::Known;
use crate::rows::Row;
use crate::split::Split;
use crate::{Context, Role};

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
        let divides = known.parts.iter().any(|&part| self.prover.as_division(part).is_some());
        divides || known.row.as_ref().is_some_and(|row| row.is_nonlinear())
    }

    pub(super) fn refute_choices(&self) -> Result<Option<Fact>> {
        let prover = self.prover;
        let is_open = |known: &&Rc<Known>| prover.weight(known.fact.left()).has_ite || self.is_nonlinear(known);
        let mut choices = Choices { context: self.branch(), met: Vec::new(), cases_left: MAX_CASES };
        let Some((denial, _)) = self.disequations().into_iter().find(|(_, role)| *role == Role::Goal) else {
            let has_choices = self.known.iter().filter(is_open).any(|known| known.row.is_some());
            return if has_choices { choices.refute() } else { Ok(None) };
        };
        let ([a, b], mut halves) = (prover.operands(denial.left()), Vec::new());
        for weak in [prover.le(a, b), prover.le(b, a)] {
            let Some(absurd) = choices.given(vec![prover.assume((weak, false))?])? else { return Ok(None) };
            halves.push(prover.by_contradiction((weak, true), absurd)?);
        }
        prover.clash(prover.affirm(prover.infer(Rule::Antisymmetry {}, halves)?)?, denial).map(Some)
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
        if let Some(absurd) = prover.refute_linear(&self.context.rows())? {
            return Ok(Some(absurd));
        }
        let Some(choice) = pending else {
            // The goal's own disequation is being proved, and is no help.
            let mut rest = self.context.branch();
            rest.known.retain(|known| known.row.is_some() || known.role != Role::Goal);
            return rest.refute_by_arithmetic()?.map_or_else(|| self.by_values(), |absurd| Ok(Some(absurd)));
        };
        self.met.iter_mut().filter(|(term, _)| *term == choice).for_each(|(_, shape)| *shape = None);
        let test = prover.args(choice)[0];
        let case = |fact: Fact| Ok::<_, Stop>(vec![prover.affirm(prover.branch(choice, fact.clone())?)?, fact]);
        if let Some(settled) = self.context.known.iter().find(|known| known.fact.left() == test) {
            return self.given(case(settled.fact.clone())?);
        }
        Split::Formula((test, true)).refute(prover, |fact, _| self.given(case(fact)?))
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
        let remainders = parts.iter().filter_map(|&term| Some((term, 0..modulus_of(term)?)));
        let remainder = remainders.min_by_key(|(term, _)| prover.weight(*term).size);
        let divisions = parts.iter().filter_map(|&term| prover.as_division(term));
        let quotients = divisions.filter(|&[_, b]| !prover.is_value(b)).map(|[a, b]| prover.quotient(a, b));
        let rows = self.context.rows();
        let products = rows.iter().flat_map(|row| row.monomials()).filter(|(monomial, _)| monomial.len() > 1);
        let factors = products.flat_map(|(monomial, _)| monomial).copied().chain(quotients);
        let commonest = factors.counts().into_iter().max_by_key(|&(term, count)| (count, term)).map(|(term, _)| term);
        let Some((subject, values)) = remainder.or(commonest.filter(is_new).map(|factor| (factor, -1..1))) else {
            return Ok(None);
        };
        self.met.push((subject, None));
        self.up_from(subject, values)
    }

    /// Refutes `subject <= value` for each value in turn, which pins the subject to it, and then what is left.
    fn up_from(&mut self, subject: Term, mut values: Range<i32>) -> Result<Option<Fact>> {
        let prover = self.context.prover;
        let Some(value) = values.next().map(|value| prover.int(value)) else { return self.refute() };
        Split::Formula((prover.le(subject, value), true)).refute(prover, |case, is_at_most| {
            let known = self.context.known.len();
            self.push(case)?;
            let pinned = is_at_most.then(|| self.context.decide_equality(prover.eq(subject, value))).transpose()?;
            let outcome = match pinned {
                Some(pinned) => self.given(Vec::from_iter(pinned)),
                None => self.up_from(subject, values.clone()),
            };
            self.context.known.truncate(known);
            outcome
        })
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
                    let is_linear_bound = !row.is_equation && monomial.len() == 1;
                    let is_harmless = |shape: i8| is_linear_bound && Int::from(-shape) == coefficient.signum();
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
        prover.as_ite(atom).is_some_and(|[test, ..]| prover.as_comparison(test).is_some())
    }

    /// Notes an `if`. If it picks the larger or the smaller of its branches, adds that it is beyond both.
    fn meet(&mut self, choice: Term) -> Result<i8> {
        let prover = self.context.prover;
        let [test, then, otherwise] = prover.operands(choice);
        let mut shape = 0;
        if let Some([a, b]) = prover.as_binary(Op::Le, test) {
            let (slack, lead) = (prover.polynomial(prover.sub(b, a))?, prover.polynomial(prover.sub(then, otherwise))?);
            let factor = slack.iter().next_back().map_or(Int::ZERO, |(monomial, c)| lead.coefficient(monomial) / c);
            let scaled_slack = || prover.polynomial(prover.mul(prover.int(factor.clone()), prover.sub(b, a)));
            if factor != Int::ZERO && scaled_slack()? == lead {
                shape = if factor > Int::ZERO { 1 } else { -1 };
                for operand in [then, otherwise] {
                    let [low, high] = if shape == 1 { [operand, choice] } else { [choice, operand] };
                    let case = |holds, taken| {
                        let case = prover.assume((test, holds))?;
                        let weight = if operand == taken { Int::ZERO } else { &factor * factor.signum() };
                        let premises = vec![(shape.into(), prover.branch(choice, case.clone())?), (weight, case)];
                        prover.at_most(low, high, premises)
                    };
                    let prove = || prover.by_cases(test, case(true, then)?, case(false, otherwise)?);
                    let fact = prover.identity(prover.le(low, high), prove)?;
                    let row = Row::of_fact(prover, &fact)?;
                    self.context.known.push(Rc::new(Known { fact, role: Role::Lemma, parts: vec![choice], row }));
                }
            }
        }
        self.met.push((choice, Some(shape)));
        Ok(shape)
    }
}
