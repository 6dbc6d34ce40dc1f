//! What arithmetic knows about single atoms, and the normal forms of `/` and `%`.

use std::rc::Rc;

use dashu_int::ops::DivEuclid;
use specc_kernel::{Op, Polynomial, Rule, Term};
use specc_vm::{Arith, Int, Type};

use super::refute::Plan;
use super::rows::Row;
use super::{Context, Role};
use crate::Prover;
use crate::logic::Fact;
use crate::meter::{Result, refuse};

impl Prover<'_> {
    pub fn quotient(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Div), &[a, b])
    }

    pub fn remainder(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Rem), &[a, b])
    }

    pub fn as_division(&self, term: Term) -> Option<[Term; 2]> {
        matches!(self.op(term), Op::Arith(Arith::Div | Arith::Rem)).then(|| self.operands(term))
    }

    /// Comparisons and equalities that hold of an atom in every context.
    pub(super) fn intrinsic_facts(&self, atom: Term) -> Result<Vec<Fact>> {
        let mut facts = Vec::new();
        if matches!(self.op(atom), Op::Size | Op::Steps(_)) {
            facts.push(self.axiom(Rule::Natural { term: atom })?);
        }
        if let Some([dividend, divisor]) = self.as_division(atom) {
            let [recombines, ranges] = self.parts(&self.axiom(Rule::Division { dividend, divisor })?)?;
            facts.push(recombines);
            if self.as_int(divisor).is_some_and(|divisor| divisor > Int::ZERO) {
                facts.extend(self.remainder_range(ranges)?);
            }
        }
        for range in self.ranges_for(atom) {
            if let Some(binding) = self.match_exactly(range.atom, atom) {
                facts.push(self.instance(&range.fact, &binding)?);
            }
        }
        Ok(facts)
    }

    pub(super) fn intrinsic_rows(&self, atom: Term) -> Result<Rc<[Rc<Row>]>> {
        if let Some(known) = self.knowledge.borrow().intrinsic.get(&atom) {
            return Ok(known.clone());
        }
        let rows = self.intrinsic_facts(atom)?.into_iter().filter_map(|fact| Row::of_fact(self, &fact).transpose());
        let rows: Rc<[Rc<Row>]> = rows.collect::<Result<_>>()?;
        self.knowledge.borrow_mut().intrinsic.insert(atom, rows.clone());
        Ok(rows)
    }

    /// `0 <= r` and `r < b`, from the second half of the division axiom for a positive literal `b`.
    fn remainder_range(&self, ranges: Fact) -> Result<[Fact; 2]> {
        let is_zero = self.reduction(self.args(ranges.left())[0])?;
        let [natural, below_magnitude] = self.parts(&self.select(ranges, is_zero)?)?;
        let below = self.args(below_magnitude.left())[0];
        let reaches = self.assume((self.args(below)[0], true))?;
        let [below_negation, _] = self.parts(&self.select(below_magnitude, self.branch(below, reaches.clone())?)?)?;
        let absurd = self.combination(vec![(Int::ONE, natural.clone()), (Int::ONE, below_negation)])?;
        Ok([natural, self.by_contradiction((reaches.left(), false), absurd)?])
    }

    /// With variables 0, 1 and 2 as `p`, `m` and `k`: `(p + m * k) % m = p % m`, or `(p + m * k) / m = p / m + k`
    /// assuming that `m == 0` is false.
    fn shift_law(&self, op: Arith) -> Result<Fact> {
        let [p, m, k] = [0, 1, 2].map(|index| self.variable(index, Type::Int));
        let shifted = self.add(p, self.mul(m, k));
        let left = self.apply(Op::Arith(op), &[shifted, m]);
        self.identity(left, || {
            let is_zero = self.eq(m, self.int(0));
            let (quotients, remainders) = (
                self.eq(self.quotient(shifted, m), self.add(self.quotient(p, m), k)),
                self.eq(self.remainder(shifted, m), self.remainder(p, m)),
            );
            let mut context = Context::new(self);
            let goal = if op == Arith::Div {
                context.add(self.assume((is_zero, false))?, Role::Given);
                quotients
            } else {
                let law = self.affirm(self.shift_law(Arith::Div)?)?;
                let either = self.implies(self.not(is_zero), quotients);
                let [nonzero, unequal] = self.parts(&self.assume((either, false))?)?;
                let law = self.cut(self.parts(&nonzero)?[0].clone(), law)?;
                context.add(self.by_contradiction((either, true), self.clash(law, unequal)?)?, Role::Given);
                remainders
            };
            context.prove_law_of_division(goal)
        })
    }

    /// The shift law at these terms.
    pub(super) fn shifted(&self, op: Arith, rest: Term, divisor: Term, multiple: Term) -> Result<Fact> {
        let [p, m, k] = [0, 1, 2].map(|index| self.variable(index, Type::Int));
        self.instance(&self.shift_law(op)?, &[(p, rest), (m, divisor), (k, multiple)])
    }

    /// Writes a polynomial as `rest + divisor * multiple`, with a rest that is as small as can be. A quotient and its
    /// remainder so keep the same dividend.
    fn divide(&self, polynomial: &Polynomial, divisor: Term) -> (Polynomial, Polynomial) {
        let (mut rest, mut multiple) = (Polynomial::default(), Polynomial::default());
        for (monomial, coefficient) in polynomial.iter() {
            let mut part = Polynomial::monomial(monomial.clone(), coefficient.clone());
            if let Some(modulus) = self.as_int(divisor).filter(|modulus| *modulus > Int::ZERO) {
                let centre = if monomial.is_empty() { Int::ZERO } else { (&modulus - 1) / 2 };
                let times = Polynomial::monomial(monomial.clone(), (coefficient + centre).div_euclid(&modulus));
                part.add_scaled(&times, &-modulus);
                multiple.add_scaled(&times, &Int::ONE);
            } else if let Some(position) = monomial.iter().position(|&atom| atom == divisor) {
                let others = [&monomial[..position], &monomial[position + 1..]].concat();
                multiple.add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
                continue;
            }
            rest.add_scaled(&part, &Int::ONE);
        }
        (rest, multiple)
    }
}

impl Context<'_> {
    /// The normal forms below rest on these laws, so they are proved without them.
    pub(super) fn prove_law_of_division(mut self, equality: Term) -> Result<Fact> {
        let prover = self.prover;
        self.normalises_divisions = false;
        match self.prove(equality, Plan::DIRECT)? {
            Some(fact) => prover.reflect(fact),
            None => refuse("a law of division was not proved"),
        }
    }

    /// Takes multiples of the divisor out of the dividend, and under `% m` drops every inner `% m`.
    pub(super) fn rewrite_division(&mut self, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let (Op::Arith(op), [dividend, divisor]) = (prover.op(term), prover.operands(term)) else { return Ok(None) };
        if !self.normalises_divisions {
            return Ok(None);
        }
        if let Some(fact) = self.apply_rules(term)? {
            return Ok(Some(fact));
        }
        // The divisor stands as one atom while the inner remainders are multiplied out.
        let marker = if prover.is_compound_sum(divisor) { prover.variable(u32::MAX, Type::Int) } else { divisor };
        let (mut expansions, mut marked) = (Vec::new(), Vec::new());
        for atom in prover.atoms(&*prover.polynomial(dividend)?) {
            if let Some([inner, _]) =
                prover.as_binary(Op::Arith(Arith::Rem), atom).filter(|[_, m]| *m == divisor && op == Arith::Rem)
            {
                let expanded = |m| prover.sub(inner, prover.mul(m, prover.quotient(inner, divisor)));
                let [recombines, _] = prover.parts(&prover.axiom(Rule::Division { dividend: inner, divisor })?)?;
                let opened = prover.congruence(expanded(divisor), vec![prover.reflect(recombines)?])?;
                expansions
                    .push(prover.symmetric(prover.transitive(opened.clone(), prover.ring(opened.right(), atom)?)?)?);
                marked.push((atom, expanded(marker)));
            }
        }
        let marked = prover.replace_with(dividend, |part| match marked.iter().find(|(atom, _)| *atom == part) {
            Some(&(_, expanded)) => Some(expanded),
            None => (!prover.is_compound_sum(part)).then_some(part),
        });
        let (rest, multiple) = prover.divide(&*prover.polynomial(marked)?, marker);
        if multiple == Polynomial::default() {
            return self.rewrite_small_division(term);
        }
        let multiple = prover.replace(prover.term_of(&multiple), &[(marker, divisor)]);
        let mut law = prover.shifted(op, prover.term_of(&rest), divisor, multiple)?;
        if op == Arith::Div {
            let Some(nonzero) = self.decides(prover.eq(divisor, prover.int(0)), false)? else { return Ok(None) };
            law = prover.cut(nonzero, law)?;
        }
        let opened = prover.rewrite_atoms(dividend, &expansions)?;
        let regrouped = prover.ring(opened.term, prover.args(law.left())[0])?;
        let inside = prover.proof_of(prover.chain(opened, regrouped.into())?)?;
        prover.transitive(prover.congruence(term, vec![inside])?, law).map(Some)
    }

    /// `a / b` and `a % b` where arithmetic already knows that `0 <= a < b`, or `b` is the literal 0.
    fn rewrite_small_division(&mut self, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let [dividend, divisor] = prover.operands(term);
        let in_range = prover.and(prover.le(prover.int(0), dividend), prover.lt(dividend, divisor));
        let condition = prover.or(prover.eq(divisor, prover.int(0)), in_range);
        let Some(is_small) = self.decides(condition, true)? else { return Ok(None) };
        let [a, b] = [0, 1].map(|index| prover.variable(index, Type::Int));
        let general = prover.apply(prover.op(term), &[a, b]);
        let law = prover.identity(general, || {
            let value = if prover.op(term) == Op::Arith(Arith::Div) { prover.int(0) } else { a };
            let in_range = prover.and(prover.le(prover.int(0), a), prover.lt(a, b));
            let mut context = Context::new(prover);
            context.add(prover.assume((prover.or(prover.eq(b, prover.int(0)), in_range), true))?, Role::Given);
            context.prove_law_of_division(prover.eq(general, value))
        })?;
        prover.cut(is_small, prover.instance(&law, &[(a, dividend), (b, divisor)])?).map(Some)
    }
}
