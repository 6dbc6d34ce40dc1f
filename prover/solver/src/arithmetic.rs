//! Integer arithmetic: eliminates equations, rounds, and looks for a contradictory combination of what is left.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_kernel::{Literal, Monomial, Op, Rule, Term};
use specc_logic::{Constraint, Fact, Result, Solution, constant, minimise};
use specc_vm::{Arith, Int, Type};

use crate::rows::{Row, stands_alone};
use crate::{Context, Prover, Role};

/// How deep branch and bound goes. On unbounded problems it need not end.
const MAX_BRANCHING: u32 = 5;
const MAX_PRODUCTS: usize = 160;

enum Outcome {
    Absurd(Fact),
    /// The rational solution that was found has this monomial just above this integer.
    Fractional(Monomial, Int),
    Open,
}

impl Prover<'_> {
    /// The sides of `<=` or `==` on integers.
    pub(super) fn as_comparison(&self, test: Term) -> Option<[Term; 2]> {
        self.as_binary(Op::Le, test).or_else(|| self.as_binary(Op::Eq, test)).filter(|&[a, _]| self.ty(a) == Type::Int)
    }

    /// Refutes the rows as linear constraints on their monomials.
    pub(super) fn refute_linear(&self, rows: &[Rc<Row>]) -> Result<Option<Fact>> {
        Ok(if let Outcome::Absurd(absurd) = self.combine(self.prepare(rows)?)? { Some(absurd) } else { None })
    }

    /// Also multiplies constraints, and branches between the integers around a rational solution.
    fn refute_thoroughly(&self, rows: &[Rc<Row>], branching: u32) -> Result<Option<Fact>> {
        let prepared = self.prepare(rows)?;
        let mut outcome = self.combine(prepared.clone())?;
        if !matches!(outcome, Outcome::Absurd(_)) && prepared.iter().any(|row| row.is_nonlinear()) {
            outcome = self.combine(self.with_products(prepared)?)?;
        }
        let (monomial, floor) = match outcome {
            Outcome::Absurd(absurd) => return Ok(Some(absurd)),
            Outcome::Fractional(monomial, floor) if branching > 0 => (monomial, floor),
            _ => return Ok(None),
        };
        let low = self.monomial_at_most(&monomial, floor);
        let lower = extended(rows, Row::assuming(self, (low, true))?);
        let Some(absurd) = self.refute_thoroughly(&lower, branching - 1)? else { return Ok(None) };
        let high = Row::of_fact(self, &self.by_contradiction((low, false), absurd)?)?.expect("it is a comparison");
        self.refute_thoroughly(&extended(rows, high), branching - 1)
    }

    /// The test on which branch and bound splits.
    pub(super) fn monomial_at_most(&self, monomial: &[Term], limit: Int) -> Term {
        let product = monomial.iter().copied().reduce(|a, b| self.mul(a, b)).expect("a constant is not fractional");
        self.le(product, self.int(limit))
    }

    /// Adds what is known about the atoms themselves, uses up the equations and rounds.
    fn prepare(&self, rows: &[Rc<Row>]) -> Result<Vec<Rc<Row>>> {
        let (mut rows, mut seen, mut next) = (rows.to_vec(), FxHashSet::default(), 0);
        while let Some(row) = rows.get(next).cloned() {
            next += 1;
            for &atom in row.monomials().flat_map(|(monomial, _)| monomial).filter(|&&atom| seen.insert(atom)) {
                rows.extend(self.intrinsic_rows(atom)?.iter().cloned());
            }
        }
        self.tick(30 * rows.len())?;
        while let Some((index, atom)) = rows.iter().enumerate().find_map(|(at, row)| Some((at, self.pivot(row)?))) {
            let equation = rows.remove(index);
            rows = rows.into_iter().map(|row| row.without(atom, &equation)).collect();
            self.tick(rows.iter().map(|row| 20 * row.polynomial.iter().count()).sum())?;
        }
        // An equation such as `3a = 5b` has no atom to eliminate, but shows `a` to be a multiple of 5. Taking the right
        // multiple of it off each other row brings such factors out for rounding.
        for index in 0..rows.len() {
            let is_linear = rows[index].is_equation && !rows[index].is_nonlinear();
            let Some((equation, values)) = is_linear.then(|| rows[index].primitive()).flatten() else { continue };
            for (_, row) in rows.iter_mut().enumerate().filter(|(other, row)| *other > index || !row.is_equation) {
                let factor: Int = values.iter().map(|(m, value)| row.polynomial.coefficient(m) * value).sum();
                if factor != Int::ZERO {
                    *row = row.clone().minus(constant(factor), &equation);
                }
            }
            self.tick(40 * rows.len())?;
        }
        Ok(rows.iter().flat_map(Row::rounded).collect())
    }

    /// The atom to eliminate by an equation. Remainders go last, since their ranges are what rounding works on.
    fn pivot(&self, row: &Row) -> Option<Term> {
        let atoms = row.monomials().filter(|(m, _)| row.is_equation && m.len() == 1).map(|(m, _)| m[0]);
        let solvable = atoms.filter(|&atom| stands_alone(&row.polynomial, atom));
        solvable.max_by_key(|&atom| (self.op(atom) != Op::Arith(Arith::Rem), atom))
    }

    /// The rows with those of their products that speak of little but monomials already present.
    fn with_products(&self, mut rows: Vec<Rc<Row>>) -> Result<Vec<Rc<Row>>> {
        let wanted: Vec<Monomial> = rows.iter().flat_map(|row| row.monomials()).map(|(m, _)| m.clone()).collect();
        let divides = |part: &Monomial| {
            let count = |monomial: &Monomial, atom| monomial.iter().filter(|&other| other == atom).count();
            wanted.iter().any(|whole| part.iter().all(|atom| count(part, atom) <= count(whole, atom)))
        };
        let mut roots: Vec<Term> = Vec::new();
        for monomial in wanted.iter().filter(|monomial| monomial.len() > 1) {
            roots.extend(monomial.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
            if let [a, b] = monomial[..]
                && a != b
                && wanted.contains(&vec![a, a])
                && wanted.contains(&vec![b, b])
            {
                roots.extend([self.add(a, b), self.sub(a, b)]);
            }
        }
        let factors: Vec<Rc<Row>> = rows.iter().filter(|row| row.monomials().count() > 0).cloned().collect();
        let mut seen: FxHashSet<_> = rows.iter().map(|row| row.polynomial.clone()).collect();
        let mut latest = factors.clone();
        for root in roots.into_iter().sorted().dedup() {
            latest.push(Row::square(self, root)?);
            rows.extend(latest.last().cloned());
        }
        let limit = rows.len() + MAX_PRODUCTS;
        for _ in 1..wanted.iter().map(Vec::len).max().unwrap_or(0).min(4) {
            let mut products = Vec::new();
            for (a, b) in latest.iter().flat_map(|a| factors.iter().map(move |b| (a, b))) {
                let pairs = a.monomials().flat_map(|(x, _)| b.monomials().map(move |(y, _)| [&x[..], &y[..]].concat()));
                self.tick(40)?;
                // One new monomial may cancel against another product's.
                let strangers = pairs.clone().filter(|monomial| !divides(monomial)).take(3).count();
                if rows.len() + products.len() < limit && strangers <= 1 && strangers < pairs.count() {
                    products.extend(Some(Row::product(a, b)).filter(|row| seen.insert(row.polynomial.clone())));
                }
            }
            rows.extend(products.iter().cloned());
            latest = products;
        }
        Ok(rows)
    }

    fn combine(&self, mut rows: Vec<Rc<Row>>) -> Result<Outcome> {
        if let Some(row) = rows.iter().find(|row| row.polynomial.as_constant().is_some_and(|value| value < Int::ZERO)) {
            return Ok(Outcome::Absurd(self.combination(vec![(Int::ONE, row.proof(self)?)])?));
        }
        // A monomial that occurs with one sign only can grow until its rows hold, so those rows never matter.
        let columns = loop {
            let mut signs: BTreeMap<Monomial, [bool; 2]> = BTreeMap::new();
            for (monomial, coefficient) in rows.iter().flat_map(|row| row.monomials()) {
                signs.entry(monomial.clone()).or_default()[usize::from(*coefficient > Int::ZERO)] = true;
            }
            let before = rows.len();
            self.tick(50 * before)?;
            rows.retain(|row| row.monomials().count() > 0 && row.monomials().all(|(m, _)| signs[m] == [true; 2]));
            if rows.len() == before {
                break signs.into_keys().collect::<Vec<Monomial>>();
            }
        };
        if rows.is_empty() {
            return Ok(Outcome::Open);
        }
        match self.solve_rationally(&columns, &rows)? {
            Solution::Infeasible { weights } => {
                let used = weights.into_iter().zip(&rows).filter(|(weight, _)| *weight != Int::ZERO);
                let premises = used.map(|(weight, row)| Ok((weight, row.proof(self)?))).collect::<Result<_>>()?;
                Ok(Outcome::Absurd(self.combination(premises)?))
            }
            Solution::Optimal { numerators, denominator } => {
                let fractional = columns.into_iter().zip(numerators).filter(|(_, n)| n % &denominator != Int::ZERO);
                let simplest = fractional.min_by_key(|(monomial, _)| monomial.len());
                Ok(simplest.map_or(Outcome::Open, |(m, n)| Outcome::Fractional(m, n.div_euclid(&denominator))))
            }
        }
    }

    /// The smallest rational values for these monomials that satisfy the inequalities.
    pub(super) fn solve_rationally(&self, columns: &[Monomial], rows: &[Rc<Row>]) -> Result<Solution> {
        // Each monomial is the difference of two variables that are not negative.
        let constraint = |row: &Rc<Row>| Constraint {
            constant: row.polynomial.coefficient(&[]),
            coefficients: columns.iter().map(|m| row.polynomial.coefficient(m)).flat_map(|c| [c.clone(), -c]).collect(),
        };
        let constraints = rows.iter().map(constraint).collect_vec();
        let (mut solution, cells) = minimise(&vec![Int::ONE; 2 * columns.len()], &constraints);
        self.tick(12 * cells)?;
        if let Solution::Optimal { numerators, .. } = &mut solution {
            *numerators = numerators.chunks(2).map(|pair| &pair[0] - &pair[1]).collect();
        }
        Ok(solution)
    }

    /// From `a != b` and `a <= b`, in either order, to the denial of `b <= a`.
    fn strictly(&self, differ: &Fact, weak: Fact) -> Result<Fact> {
        let [a, b] = self.operands(weak.left());
        let converse = self.le(b, a);
        let equal = self.infer(Rule::Antisymmetry {}, vec![weak, self.assume((converse, true))?])?;
        let equal = if self.eq(a, b) == differ.left() { equal } else { self.symmetric(equal)? };
        self.by_contradiction((converse, false), self.clash(self.affirm(equal)?, differ.clone())?)
    }
}

fn extended(rows: &[Rc<Row>], row: Rc<Row>) -> Vec<Rc<Row>> {
    [rows, &[row]].concat()
}

impl Context<'_> {
    pub(super) fn rows(&self) -> Vec<Rc<Row>> {
        self.known.iter().filter_map(|known| known.row.clone()).collect()
    }

    pub(super) fn disequations(&self) -> Vec<(Fact, Role)> {
        let prover = self.prover;
        let is_one = |fact: &Fact| {
            prover.as_binary(Op::Eq, fact.left()).is_some_and(|[a, _]| prover.ty(a) == Type::Int)
                && prover.as_bool(fact.right()) == Some(false)
        };
        self.known.iter().filter(|known| is_one(&known.fact)).map(|known| (known.fact.clone(), known.role)).collect()
    }

    /// Proves a comparison, or the denial of an equality, by linear arithmetic.
    fn entails(&self, (formula, holds): Literal) -> Result<Option<Fact>> {
        let prover = self.prover;
        let denial = Row::assuming(prover, (formula, !holds))?;
        let mut rows = if denial.polynomial.as_constant().is_some() { Vec::new() } else { self.rows() };
        let is_free = |atom: &Term| -> Result<bool> {
            let mentions = |row: &Rc<Row>| row.monomials().any(|(monomial, _)| monomial.contains(atom));
            let is_division = |&atom: &Term| matches!(prover.op(atom), Op::Arith(_));
            let divides = |row: &Rc<Row>| row.monomials().flat_map(|(monomial, _)| monomial).any(is_division);
            let is_bound = rows.iter().chain([&denial]).any(divides) || rows.iter().any(mentions);
            Ok(!is_bound && prover.intrinsic_rows(*atom)?.is_empty())
        };
        for (monomial, coefficient) in denial.monomials() {
            if (!denial.is_equation || coefficient.is_one() || (-coefficient).is_one()) && is_free(&monomial[0])? {
                return Ok(None);
            }
        }
        rows.push(denial);
        prover.refute_linear(&rows)?.map(|absurd| prover.by_contradiction((formula, holds), absurd)).transpose()
    }

    pub(super) fn decide_comparison(&self, comparison: Term) -> Result<Option<Fact>> {
        self.entails((comparison, true))?.map_or_else(|| self.entails((comparison, false)), |fact| Ok(Some(fact)))
    }

    pub(super) fn decide_equality(&self, equality: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let [a, b] = prover.operands(equality);
        if let Some(below) = self.entails((prover.le(a, b), true))?
            && let Some(above) = self.entails((prover.le(b, a), true))?
        {
            return prover.affirm(prover.infer(Rule::Antisymmetry {}, vec![below, above])?).map(Some);
        }
        self.entails((equality, false))
    }

    /// The equation that a new comparison amounts to, if the context bounds it from the other side.
    pub(super) fn pinned(&self, comparison: &Fact) -> Result<Option<Fact>> {
        let prover = self.prover;
        let (zero, slack) = (prover.int(0), prover.slack(comparison)?);
        let Some(above) = self.entails((prover.le(slack, zero), true))? else { return Ok(None) };
        let below = prover.at_most(zero, slack, vec![(1, comparison.clone())])?;
        let equation = prover.infer(Rule::Antisymmetry {}, vec![above, below])?;
        prover.transitive(prover.ring(prover.tidy(slack)?, slack)?, equation).map(Some)
    }

    /// Turns `a != b` into `a < b` where `a <= b` is known.
    pub(super) fn sharpen_disequations(&mut self) -> Result<()> {
        let prover = self.prover;
        for (differ, _) in self.disequations().into_iter().filter(|(_, role)| *role != Role::Goal) {
            let [a, b] = prover.operands(differ.left());
            for (a, b) in [(a, b), (b, a)] {
                if !self.instantiated.contains(&differ.left())
                    && let Some(weak) = self.entails((prover.le(a, b), true))?
                {
                    self.instantiated.insert(differ.left());
                    self.add(prover.strictly(&differ, weak)?, Role::Lemma);
                }
            }
        }
        Ok(())
    }

    /// The strongest attempt of arithmetic on the context.
    pub(super) fn refute_by_arithmetic(&self) -> Result<Option<Fact>> {
        let prover = self.prover;
        let (mut rows, mut disequations) = (self.rows(), self.disequations());
        'sharpening: loop {
            if let Some(absurd) = prover.refute_thoroughly(&rows, MAX_BRANCHING)? {
                return Ok(Some(absurd));
            }
            for (index, (differ, _)) in disequations.iter().enumerate() {
                let [a, b] = prover.operands(differ.left());
                for weak in [prover.le(a, b), prover.le(b, a)] {
                    let denied = extended(&rows, Row::assuming(prover, (weak, false))?);
                    if let Some(absurd) = prover.refute_thoroughly(&denied, MAX_BRANCHING)? {
                        let strict = prover.strictly(differ, prover.by_contradiction((weak, true), absurd)?)?;
                        rows.extend(Row::of_fact(prover, &strict)?);
                        disequations.remove(index);
                        continue 'sharpening;
                    }
                }
            }
            return Ok(None);
        }
    }
}
