//! Restates what a call costs in the sizes of the whole problem, which stay the same from turn to turn of a loop.

use dashu_int::ops::DivEuclid;
use rustc_hash::FxHashMap;
use specc_kernel::{Polynomial, Term};
use specc_logic::{Fact, OrRefuse, Result, constant, trace};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{Int, Type};

use super::Bounds;
use super::logarithms::is_logarithm;
use crate::Case;

/// What the bounds of a family of functions are written in.
#[derive(Clone, Default)]
pub struct Problem {
    pub inputs: Vec<Term>,
    /// Facts about the inputs, which every contract of the family is given.
    pub given: Vec<Term>,
    /// Terms over the inputs that are never negative, the likeliest ceilings first.
    pub sizes: Vec<Term>,
}

/// A polynomial with positive coefficients. Its atoms are whole terms such as `n - 1`, and are never negative.
pub type Cost = Polynomial;

/// A cost in the problem's sizes, and the proof that something is no more than that.
pub type Ceiling = (Cost, Fact);

/// How far an index may stray beyond a size that is still taken for its ceiling.
const SLACK: u8 = 2;

pub fn of_size(size: Term) -> Cost {
    Cost::monomial(vec![size], Int::ONE)
}

pub fn plus(a: &Cost, b: &Cost, factor: impl Into<Int>) -> Cost {
    let mut sum = a.clone();
    sum.add_scaled(b, &factor.into());
    sum
}

/// Each monomial with the larger of its two coefficients.
pub fn widest(a: &Cost, b: &Cost) -> Cost {
    let excess = |(monomial, coefficient): (&Vec<Term>, &Int)| {
        Cost::monomial(monomial.clone(), (coefficient - a.coefficient(monomial)).max(Int::ZERO))
    };
    b.iter().map(excess).fold(a.clone(), |sum, part| plus(&sum, &part, 1))
}

/// A limit as a cost of the same value, unless it subtracts in more than a single difference.
pub fn as_cost(workspace: &Workspace, limit: Term) -> Result<Option<Cost>> {
    let polynomial = workspace.polynomial(limit)?;
    let coefficients = || polynomial.iter().map(|(_, coefficient)| coefficient);
    if coefficients().all(|coefficient| *coefficient > Int::ZERO) {
        return Ok(Some((*polynomial).clone()));
    }
    let Some(factor) = coefficients().max().filter(|&factor| *factor > Int::ZERO) else { return Ok(None) };
    let (mut difference, mut rest) = (Polynomial::default(), Cost::default());
    for (monomial, coefficient) in polynomial.iter() {
        let whole = coefficient.div_euclid(factor);
        rest = plus(&rest, &Cost::monomial(monomial.clone(), coefficient - &whole * factor), 1);
        difference = plus(&difference, &Polynomial::monomial(monomial.clone(), whole), 1);
    }
    Ok(Some(plus(&rest, &of_size(workspace.term_of(&difference)), factor.clone())))
}

pub struct Ceilings<'a> {
    workspace: &'a Workspace<'a>,
    bounds: &'a Bounds,
    problem: &'a Problem,
    whole: Case<'a>,
    /// Which terms over the inputs are known not to be negative.
    naturals: FxHashMap<Term, Option<Fact>>,
}

impl<'a> Ceilings<'a> {
    pub fn new(workspace: &'a Workspace<'a>, bounds: &'a Bounds, problem: &'a Problem) -> Result<Ceilings<'a>> {
        let whole = Case::new(workspace, &problem.given)?;
        Ok(Ceilings { workspace, bounds, problem, whole, naturals: FxHashMap::default() })
    }

    /// A ceiling of a limit over the problem's inputs, found a factor at a time.
    pub fn of_limit(&mut self, limit: Term) -> Result<Option<(Term, Fact)>> {
        let (workspace, mut case) = (self.workspace, self.whole.clone());
        let Some(cost) = as_cost(workspace, limit)? else { return Ok(None) };
        let Some((cost, fact)) = self.of_cost(&mut case, &cost, &[])? else { return Ok(None) };
        Ok(Some((workspace.term_of(&cost), case.shapes().discharge(workspace, &fact)?)))
    }

    /// `0 <= cost`
    pub fn natural(&mut self, cost: &Cost) -> Result<Fact> {
        let (workspace, mut premises) = (self.workspace, Vec::new());
        for (monomial, coefficient) in cost.iter() {
            let mut product: Option<Fact> = None;
            for &size in monomial {
                let factor = self.natural_size(size)?.or_refuse("a size may be negative")?;
                product = Some(product.map_or(Ok(factor.clone()), |others| workspace.product(others, factor))?);
            }
            premises.extend(product.map(|product| (coefficient.clone(), product)));
        }
        workspace.at_most(workspace.int(0), workspace.term_of(cost), premises)
    }

    fn natural_size(&mut self, size: Term) -> Result<Option<Fact>> {
        if !self.naturals.contains_key(&size) {
            let fact = self.whole.check(self.workspace.le(self.workspace.int(0), size))?;
            let fact = fact.map(|fact| self.whole.shapes().discharge(self.workspace, &fact)).transpose()?;
            self.naturals.insert(size, fact);
        }
        Ok(self.naturals[&size].clone())
    }

    /// A ceiling of a callee's cost at the arguments of a call.
    pub fn of_cost(&mut self, case: &mut Case, cost: &Cost, binding: &[(Term, Term)]) -> Result<Option<Ceiling>> {
        let (workspace, mut total, mut premises) = (self.workspace, Cost::default(), Vec::new());
        for (monomial, coefficient) in cost.iter() {
            let mut product: Option<Ceiling> = None;
            for &size in monomial {
                let size = workspace.replace(size, binding);
                let Some(factor) = self.of_size(case, size)? else {
                    trace!("no ceiling: {}", workspace.show(size));
                    return Ok(None);
                };
                product = Some(match product {
                    None => factor,
                    Some(others) => {
                        let Some(natural) = case.show(workspace.le(workspace.int(0), size))? else { return Ok(None) };
                        self.product(others, factor, natural)?
                    }
                });
            }
            total.add_scaled(product.as_ref().map_or(&constant(1), |(cost, _)| cost), coefficient);
            premises.extend(product.map(|(_, fact)| (coefficient.clone(), fact)));
        }
        self.ceiling(workspace.replace(workspace.term_of(cost), binding), total, premises).map(Some)
    }

    /// A cost as the ceiling of a term, which the weighted premises show it to be.
    fn ceiling<W: Into<Int>>(&self, term: Term, cost: Cost, premises: Vec<(W, Fact)>) -> Result<Ceiling> {
        let fact = self.workspace.at_most(term, self.workspace.term_of(&cost), premises)?;
        Ok((cost, fact))
    }

    /// With `a <= A`, `b <= B` and `0 <= b`: `A B - a b` is `(A - a) b + A (B - b)`.
    fn product(&mut self, a: Ceiling, b: Ceiling, b_is_natural: Fact) -> Result<Ceiling> {
        let (workspace, cost) = (self.workspace, a.0.times(&b.0));
        let own = workspace.mul(workspace.args(a.1.left())[0], workspace.args(b.1.left())[0]);
        let first = workspace.product(a.1, b_is_natural)?;
        let second = workspace.product(self.natural(&a.0)?, b.1)?;
        self.ceiling(own, cost, vec![(1, first), (1, second)])
    }

    fn of_size(&mut self, case: &mut Case, size: Term) -> Result<Option<Ceiling>> {
        let workspace = self.workspace;
        let below = |case: &mut Case, cost: Cost| -> Result<Option<Ceiling>> {
            Ok(case.check(workspace.le(size, workspace.term_of(&cost)))?.map(|fact| (cost, fact)))
        };
        let itself = || Ok(Some((of_size(size), workspace.at_most::<u8>(size, size, Vec::new())?)));
        if self.problem.sizes.contains(&size) || self.naturals.get(&size).is_some_and(Option::is_some) {
            return itself();
        }
        let simplified = case.simplified(size)?;
        if let Some(value) = workspace.as_int(simplified) {
            return below(case, constant(value.max(Int::ZERO)));
        }
        if is_logarithm(workspace, size) {
            return self.of_logarithm(case, size);
        }
        if let Some(estimate) = self.bounds.known_size(workspace, simplified)
            && let Some(fact) = case.show(workspace.le(size, estimate))?
            && let Some(cost) = as_cost(workspace, estimate)?
            && let Some((cost, above)) = self.of_cost(case, &cost, &[])?
        {
            return self.ceiling(size, cost, vec![(1, fact), (1, above)]).map(Some);
        }
        let is_estimated = |&part: &Term| self.bounds.known_size(workspace, part).is_some();
        if workspace.is_compound_sum(size)
            && let sum = workspace.polynomial(size)?
            && workspace.atoms(&sum).iter().any(is_estimated)
            && sum.iter().all(|(_, coefficient)| *coefficient > Int::ZERO)
            && let Some((cost, above)) = self.of_cost(case, &sum, &[])?
        {
            return self.ceiling(size, cost, vec![(1, above)]).map(Some);
        }
        let literals = workspace.subterms(&[simplified]).into_iter().filter_map(|part| workspace.as_int(part));
        if let Some(most) = literals.max().filter(|most| *most > Int::ONE)
            && let Some(ceiling) = below(case, constant(most))?
        {
            return Ok(Some(ceiling));
        }
        let is_own = workspace.is_made_of(size, &self.problem.inputs) && self.natural_size(size)?.is_some();
        for slack in [0, SLACK] {
            for &known in &self.problem.sizes {
                let is_near =
                    !is_own || case.implies(workspace.le(known, workspace.add(size, workspace.int(SLACK))))?;
                if is_near && let Some(ceiling) = below(case, plus(&of_size(known), &constant(slack), 1))? {
                    return Ok(Some(ceiling));
                }
            }
        }
        if is_own {
            return itself();
        }
        below(case, self.problem.sizes.iter().fold(constant(SLACK), |sum, &size| plus(&sum, &of_size(size), 1)))
    }

    fn of_logarithm(&mut self, case: &mut Case, logarithm: Term) -> Result<Option<Ceiling>> {
        let workspace = self.workspace;
        let Some((cost, below)) = self.of_size(case, workspace.args(logarithm)[0])? else { return Ok(None) };
        let log = |number| workspace.with_argument(logarithm, 0, number);
        let [a, b] = [0, 1].map(|index| workspace.variable(index, Type::Int));
        let rises = workspace.implies(workspace.le(a, b), workspace.le(log(a), log(b)));
        let Some(rises) = workspace.prove(rises, Effort::QUICK)? else { return Ok(None) };
        let [low, high] = workspace.operands(below.left());
        let fact = workspace.select(workspace.instance(&rises, &[(a, low), (b, high)])?, below)?;
        if cost.as_constant().is_some() {
            let Some((cost, above)) = self.of_size(case, log(high))? else { return Ok(None) };
            return self.ceiling(logarithm, cost, vec![(1, fact), (1, above)]).map(Some);
        }
        Ok(self.natural_size(log(high))?.map(|_| (of_size(log(high)), fact)))
    }
}
