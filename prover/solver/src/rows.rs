//! Polynomial constraints that can prove themselves. Most are never asked to, so the proofs are built on demand.

use std::rc::Rc;

use dashu_int::ops::{DivEuclid, ExtendedGcd, Gcd};
use specc_kernel::{Literal, Monomial, Op, Polynomial, Rule, Term};
use specc_logic::{Fact, Result, cofactor, constant};
use specc_vm::{Int, Type};

use crate::Prover;

/// `polynomial >= 0`, or `polynomial = 0`.
pub struct Row {
    pub polynomial: Polynomial,
    pub is_equation: bool,
    origin: Origin,
}

/// A value for each of some monomials.
type Point = Vec<(Monomial, Int)>;

enum Origin {
    /// A comparison, or an affirmed equality.
    Fact(Fact),
    Assumed(Literal),
    /// The other row times a positive number exceeds this one by less than that number.
    Rounded {
        row: Rc<Row>,
        sign: Int,
        divisor: Int,
    },
    /// An equation divided by a factor of all its coefficients.
    Divided(Rc<Row>),
    /// `row - factor * equation`
    Substituted {
        row: Rc<Row>,
        equation: Rc<Row>,
        factor: Polynomial,
    },
    Product(Rc<Row>, Rc<Row>),
    Square(Term),
}

pub fn sum_of(parts: impl IntoIterator<Item = (Monomial, Int)>) -> Polynomial {
    let mut sum = Polynomial::default();
    for (monomial, coefficient) in parts {
        sum.add_scaled(&Polynomial::monomial(monomial, coefficient), &Int::ONE);
    }
    sum
}

/// Whether an atom has the coefficient 1 or -1 and is in no product, so that an equation can be solved for it.
pub fn stands_alone(polynomial: &Polynomial, atom: Term) -> bool {
    [Int::ONE, Int::NEG_ONE].contains(&polynomial.coefficient(&[atom]))
        && polynomial.iter().all(|(monomial, _)| monomial.len() == 1 || !monomial.contains(&atom))
}

impl Row {
    pub fn of_fact(prover: &Prover, fact: &Fact) -> Result<Option<Rc<Row>>> {
        let Some(holds) = prover.as_bool(fact.right()) else { return Ok(None) };
        Row::of_literal(prover, (fact.left(), holds), || Origin::Fact(fact.clone()))
    }

    /// The row of a comparison or an integer equality, as an assumption.
    pub fn assuming(prover: &Prover, literal: Literal) -> Result<Rc<Row>> {
        Ok(Row::of_literal(prover, literal, || Origin::Assumed(literal))?.expect("the literal is arithmetic"))
    }

    fn of_literal(prover: &Prover, literal: Literal, origin: impl FnOnce() -> Origin) -> Result<Option<Rc<Row>>> {
        let (formula, holds) = literal;
        let (larger, smaller, gap) = match (prover.op(formula), &*prover.args(formula)) {
            (Op::Le, &[a, b]) if holds => (b, a, 0),
            (Op::Le, &[a, b]) => (a, b, 1),
            (Op::Eq, &[a, b]) if holds && prover.ty(a) == Type::Int => (a, b, 0),
            _ => return Ok(None),
        };
        let mut polynomial = (*prover.polynomial(larger)?).clone();
        polynomial.add_scaled(&*prover.polynomial(smaller)?, &Int::NEG_ONE);
        polynomial.add_scaled(&constant(gap), &Int::NEG_ONE);
        prover.charge(60);
        Ok(Some(Rc::new(Row { polynomial, is_equation: prover.op(formula) == Op::Eq, origin: origin() })))
    }

    pub fn product(a: &Rc<Row>, b: &Rc<Row>) -> Rc<Row> {
        let polynomial = a.polynomial.times(&b.polynomial);
        Rc::new(Row { polynomial, is_equation: false, origin: Origin::Product(a.clone(), b.clone()) })
    }

    /// `term * term >= 0`
    pub fn square(prover: &Prover, term: Term) -> Result<Rc<Row>> {
        let root = prover.polynomial(term)?;
        Ok(Rc::new(Row { polynomial: root.times(&root), is_equation: false, origin: Origin::Square(term) }))
    }

    pub fn monomials(&self) -> impl Iterator<Item = (&Vec<Term>, &Int)> + Clone {
        self.polynomial.iter().filter(|(monomial, _)| !monomial.is_empty())
    }

    pub fn is_nonlinear(&self) -> bool {
        self.monomials().any(|(monomial, _)| monomial.len() > 1)
    }

    /// The row as inequalities with coprime coefficients and a rounded constant.
    pub fn rounded(self: &Rc<Row>) -> Vec<Rc<Row>> {
        let divisor = self.monomials().map(|(_, c)| c.clone()).reduce(|a, b| Int::from((&a).gcd(&b)));
        let divisor = divisor.map_or(Int::ONE, |divisor| divisor.clone() * divisor.signum());
        if divisor == Int::ONE && !self.is_equation {
            return vec![self.clone()];
        }
        let half = |sign: Int| {
            let polynomial = sum_of(self.polynomial.iter().map(|(m, c)| (m.clone(), (c * &sign).div_euclid(&divisor))));
            let origin = Origin::Rounded { row: self.clone(), sign, divisor: divisor.clone() };
            Rc::new(Row { polynomial, is_equation: false, origin })
        };
        if self.is_equation { vec![half(Int::ONE), half(Int::NEG_ONE)] } else { vec![half(Int::ONE)] }
    }

    /// Removes an atom from the row, by an equation in which it stands alone with coefficient 1 or -1.
    pub fn without(self: Rc<Row>, atom: Term, equation: &Rc<Row>) -> Rc<Row> {
        let sign = equation.polynomial.coefficient(&[atom]);
        let factor = sum_of(self.monomials().filter_map(|(m, c)| Some((cofactor(m, &[atom])?, c * &sign))));
        if factor == Polynomial::default() { self } else { self.minus(factor, equation).without(atom, equation) }
    }

    /// An equation in lowest terms, and whole values for its monomials at which their sum is 1.
    pub fn primitive(self: &Rc<Row>) -> Option<(Rc<Row>, Point)> {
        let [rising, falling] = &self.rounded()[..] else { return None };
        (rising.polynomial.coefficient(&[]) == -falling.polynomial.coefficient(&[])).then_some(())?;
        let (mut common, mut values) = (Int::ZERO, Point::new());
        for (monomial, coefficient) in rising.monomials() {
            let (next, earlier, own) = (&common).gcd_ext(coefficient);
            values.iter_mut().for_each(|(_, value)| *value *= &earlier);
            values.push((monomial.clone(), own));
            common = next.into();
        }
        let row =
            Row { polynomial: rising.polynomial.clone(), is_equation: true, origin: Origin::Divided(self.clone()) };
        Some((Rc::new(row), values))
    }

    pub fn minus(self: Rc<Row>, factor: Polynomial, equation: &Rc<Row>) -> Rc<Row> {
        let mut polynomial = self.polynomial.clone();
        polynomial.add_scaled(&factor.times(&equation.polynomial), &Int::NEG_ONE);
        let is_equation = self.is_equation;
        let origin = Origin::Substituted { row: self, equation: equation.clone(), factor };
        Rc::new(Row { polynomial, is_equation, origin })
    }

    /// A comparison whose slack is the polynomial, or an equation whose sides differ by it.
    pub fn proof(&self, prover: &Prover) -> Result<Fact> {
        let goal = || prover.le(prover.int(0), prover.term_of(&self.polynomial));
        let follows = |weight: Int, mut premises: Vec<(Int, Fact)>| {
            premises.push((weight, prover.assume((goal(), false))?));
            prover.by_contradiction((goal(), true), prover.combination(premises)?)
        };
        let stated = |fact| if self.is_equation { prover.reflect(fact) } else { Ok(fact) };
        match &self.origin {
            Origin::Fact(fact) => stated(fact.clone()),
            Origin::Assumed(literal) => stated(prover.assume(*literal)?),
            Origin::Rounded { row, sign, divisor } => {
                follows(divisor.clone(), vec![(sign.clone(), row.proof(prover)?)])
            }
            Origin::Divided(row) => {
                let (whole, zero) = (prover.term_of(&self.polynomial), prover.int(0));
                let [rising, falling] = &row.rounded()[..] else { unreachable!("an equation has two halves") };
                let below = prover.at_most(whole, zero, vec![(1, falling.proof(prover)?)])?;
                let above = prover.at_most(zero, whole, vec![(1, rising.proof(prover)?)])?;
                prover.infer(Rule::Antisymmetry {}, vec![below, above])
            }
            Origin::Substituted { row, equation, factor } => {
                let (row, equation) = (row.proof(prover)?, equation.proof(prover)?);
                let scaled = prover.congruence(prover.mul(equation.left(), prover.term_of(factor)), vec![equation])?;
                if self.is_equation {
                    return prover.congruence(prover.sub(row.left(), scaled.left()), vec![row, scaled]);
                }
                follows(Int::ONE, vec![(Int::ONE, row), (Int::NEG_ONE, scaled)])
            }
            Origin::Product(a, b) => prover.product(a.proof(prover)?, b.proof(prover)?),
            Origin::Square(term) => {
                let sign = prover.le(prover.int(0), *term);
                let (positive, negative) = (prover.assume((sign, true))?, prover.assume((sign, false))?);
                let squared = |fact: &Fact| prover.product(fact.clone(), fact.clone());
                // Where t < 0: t² = (-t - 1)² + 2(-t - 1) + 1.
                let below = follows(Int::ONE, vec![(Int::ONE, squared(&negative)?), (Int::from(2), negative)])?;
                prover.by_cases(sign, follows(Int::ONE, vec![(Int::ONE, squared(&positive)?)])?, below)
            }
        }
    }
}
