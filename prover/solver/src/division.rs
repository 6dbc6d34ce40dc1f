//! What arithmetic knows about single atoms, and the normal forms of `/` and `%`.

use std::rc::Rc;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Rule, Term};
use specc_logic::{Fact, OrRefuse, Result, cofactor};
use specc_vm::{Arith, Int, Type};

use crate::rows::Row;
use crate::{Context, Plan, Prover};

impl Prover<'_> {
    /// That the quotient and the remainder make up the dividend, and where the remainder lies.
    pub(super) fn division_axiom(&self, dividend: Term, divisor: Term) -> Result<[Fact; 2]> {
        self.parts(&self.axiom(Rule::Division { dividend, divisor })?)
    }

    /// `a = b * (a / b) + a % b`
    pub(super) fn recombination(&self, dividend: Term, divisor: Term) -> Result<Fact> {
        self.reflect(self.division_axiom(dividend, divisor)?[0].clone())
    }

    /// The dividend and the divisor of each quotient and remainder in these terms.
    pub(super) fn divisions_in(&self, terms: &[Term]) -> Vec<[Term; 2]> {
        self.subterms(terms).into_iter().filter_map(|part| self.as_division(part)).unique().collect()
    }

    /// Comparisons and equalities that hold of an atom in every context.
    pub(super) fn intrinsic_facts(&self, atom: Term) -> Result<Vec<Fact>> {
        let mut facts = Vec::new();
        if matches!(self.op(atom), Op::Size | Op::Steps(_)) {
            facts.push(self.axiom(Rule::Natural { term: atom })?);
        }
        if let Some([dividend, divisor]) = self.as_division(atom) {
            let [recombines, ranges] = self.division_axiom(dividend, divisor)?;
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

    pub(super) fn prove_law_of_division(&self, given: Option<Fact>, equality: Term) -> Result<Fact> {
        let proof = Context::keeping_divisions(self).knowing(given).prove(equality, Plan::DIRECT)?;
        self.reflect(proof.or_refuse("a law of division was not proved")?)
    }

    /// A contradiction among some facts whose divisions stay as they are written.
    pub(super) fn refute_without_dividing(&self, facts: Vec<Fact>) -> Result<Option<Fact>> {
        Context::keeping_divisions(self).knowing(facts).refute(Plan::SHALLOW)
    }

    /// With variables 0, 1 and 2 as `p`, `m` and `k`: `(p + m * k) % m = p % m`, or `(p + m * k) / m = p / m + k`
    /// assuming that `m == 0` is false.
    fn shift_law(&self, op: Arith) -> Result<Fact> {
        let [p, m, k] = [0, 1, 2].map(|index| self.variable(index, Type::Int));
        let shifted = self.add(p, self.mul(m, k));
        let left = self.apply(Op::Arith(op), &[shifted, m]);
        self.identity(left, || {
            let is_zero = self.eq(m, self.int(0));
            let quotients = self.eq(self.quotient(shifted, m), self.add(self.quotient(p, m), k));
            let remainders = self.eq(self.remainder(shifted, m), self.remainder(p, m));
            if op == Arith::Div {
                return self.prove_law_of_division(Some(self.assume((is_zero, false))?), quotients);
            }
            let law = self.affirm(self.shift_law(Arith::Div)?)?;
            let either = self.implies(self.not(is_zero), quotients);
            let [nonzero, unequal] = self.parts(&self.assume((either, false))?)?;
            let law = self.cut(self.parts(&nonzero)?[0].clone(), law)?;
            let either = self.by_contradiction((either, true), self.clash(law, unequal)?)?;
            self.prove_law_of_division(Some(either), remainders)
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
            } else if let Some(others) = cofactor(monomial, &[divisor]) {
                multiple.add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
                continue;
            }
            rest.add_scaled(&part, &Int::ONE);
        }
        (rest, multiple)
    }
}

impl Context<'_> {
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
            let residue = prover.as_binary(Op::Arith(Arith::Rem), atom);
            let Some([inner, _]) = residue.filter(|&[_, m]| m == divisor && op == Arith::Rem) else { continue };
            let expanded = |m| prover.sub(inner, prover.mul(m, prover.quotient(inner, divisor)));
            let recombines = prover.recombination(inner, divisor)?;
            let opened = prover.congruence(expanded(divisor), vec![recombines])?;
            let closed = prover.transitive(opened.clone(), prover.ring(opened.right(), atom)?)?;
            expansions.push(prover.symmetric(closed)?);
            marked.push((atom, expanded(marker)));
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
        let is_small = |a, b| {
            let in_range = prover.and(prover.le(prover.int(0), a), prover.lt(a, b));
            prover.or(prover.eq(b, prover.int(0)), in_range)
        };
        let Some(fits) = self.decides(is_small(dividend, divisor), true)? else { return Ok(None) };
        let [a, b] = [0, 1].map(|index| prover.variable(index, Type::Int));
        let general = prover.apply(prover.op(term), &[a, b]);
        let law = prover.identity(general, || {
            let value = if prover.op(term) == Op::Arith(Arith::Div) { prover.int(0) } else { a };
            prover.prove_law_of_division(Some(prover.assume((is_small(a, b), true))?), prover.eq(general, value))
        })?;
        prover.cut(fits, prover.instance(&law, &[(a, dividend), (b, divisor)])?).map(Some)
    }
}
