//! Restates what a call costs in the sizes of the whole problem, which stay the same from one turn of a loop to the next.

use rustc_hash::FxHashMap;
use specc_kernel::{Polynomial, Rule, Term};
use specc_vm::Int;

use super::Case;
use crate::auto::Effort;
use crate::bounds::Bounds;
use crate::logic::{Fact, constant};
use crate::meter::{Result, refuse};
use crate::source::Workspace;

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

    fn natural_size(&mut self, size: Term) -> Result<Option<Fact>> {
        if !self.naturals.contains_key(&size) {
            let fact = self.whole.check(self.workspace.le(self.workspace.int(0), size))?;
            let fact = fact.map(|fact| self.whole.shapes().discharge(self.workspace, &fact)).transpose()?;
            self.naturals.insert(size, fact);
        }
        Ok(self.naturals[&size].clone())
    }

    /// `0 <= cost`
    pub fn natural(&mut self, cost: &Cost) -> Result<Fact> {
        let (workspace, mut premises) = (self.workspace, Vec::new());
        for (monomial, coefficient) in cost.iter() {
            let mut product: Option<Fact> = None;
            for &size in monomial {
                let Some(factor) = self.natural_size(size)? else { return refuse("a size may be negative") };
                product = Some(match product {
                    Some(others) => workspace.infer(Rule::Product {}, vec![others, factor])?,
                    None => factor,
                });
            }
            premises.extend(product.map(|product| (coefficient.clone(), product)));
        }
        workspace.at_most(workspace.int(0), workspace.term_of(cost), premises)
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
        let own = workspace.replace(workspace.term_of(cost), binding);
        let fact = workspace.at_most(own, workspace.term_of(&total), premises)?;
        Ok(Some((total, fact)))
    }

    /// With `a <= A`, `b <= B` and `0 <= b`: `A B - a b` is `(A - a) b + A (B - b)`.
    fn product(&mut self, a: Ceiling, b: Ceiling, b_is_natural: Fact) -> Result<Ceiling> {
        let (workspace, cost) = (self.workspace, a.0.times(&b.0));
        let own = workspace.mul(workspace.args(a.1.left())[0], workspace.args(b.1.left())[0]);
        let first = workspace.infer(Rule::Product {}, vec![a.1, b_is_natural])?;
        let second = workspace.infer(Rule::Product {}, vec![self.natural(&a.0)?, b.1])?;
        let fact = workspace.at_most(own, workspace.term_of(&cost), vec![(1, first), (1, second)])?;
        Ok((cost, fact))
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
        if workspace.is_logarithm(size) {
            return self.of_logarithm(case, size);
        }
        if let Some(estimate) = self.bounds.known_size(workspace, simplified)
            && let Some(fact) = case.show(workspace.le(size, estimate))?
            && let Some(cost) = workspace.as_cost(estimate)?
            && let Some((cost, above)) = self.of_cost(case, &cost, &[])?
        {
            let fact = workspace.at_most(size, workspace.term_of(&cost), vec![(1, fact), (1, above)])?;
            return Ok(Some((cost, fact)));
        }
        let is_estimated = |&part: &Term| self.bounds.known_size(workspace, part).is_some();
        if workspace.is_compound_sum(size)
            && let Some(sum) =
                Some(workspace.polynomial(size)?).filter(|sum| workspace.atoms(sum).iter().any(is_estimated))
            && sum.iter().all(|(_, coefficient)| *coefficient > Int::ZERO)
            && let Some((cost, above)) = self.of_cost(case, &sum, &[])?
        {
            return Ok(Some((cost.clone(), workspace.at_most(size, workspace.term_of(&cost), vec![(1, above)])?)));
        }
        let literals = workspace.subterms(&[simplified]).into_iter().filter_map(|part| workspace.as_int(part));
        if let Some(most) = literals.max().filter(|most| *most > Int::ONE)
            && let Some(ceiling) = below(case, constant(most))?
        {
            return Ok(Some(ceiling));
        }
        let is_own = self.is_over_inputs(size) && self.natural_size(size)?.is_some();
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

    fn is_over_inputs(&self, size: Term) -> bool {
        let workspace = self.workspace;
        let is_foreign = |part| workspace.is_variable(part) && !self.problem.inputs.contains(&part);
        !workspace.any_subterm(size, |part| is_foreign(part) || workspace.is_partial_selection(part))
    }

    fn of_logarithm(&mut self, case: &mut Case, logarithm: Term) -> Result<Option<Ceiling>> {
        let workspace = self.workspace;
        let Some((cost, below)) = self.of_size(case, workspace.args(logarithm)[0])? else { return Ok(None) };
        let log = |number| workspace.with_argument(logarithm, 0, number);
        let [a, b] = [0, 1].map(|index| workspace.variable(index, specc_vm::Type::Int));
        let rises = workspace.implies(workspace.le(a, b), workspace.le(log(a), log(b)));
        let Some(rises) = workspace.prove(rises, Effort::QUICK)? else { return Ok(None) };
        let [low, high] = workspace.operands(below.left());
        let fact = workspace.select(workspace.instance(&rises, &[(a, low), (b, high)])?, below)?;
        if cost.as_constant().is_some() {
            let Some((cost, above)) = self.of_size(case, log(high))? else { return Ok(None) };
            let fact = workspace.at_most(logarithm, workspace.term_of(&cost), vec![(1, fact), (1, above)])?;
            return Ok(Some((cost, fact)));
        }
        Ok(self.natural_size(log(high))?.map(|_| (of_size(log(high)), fact)))
    }
}

impl Workspace<'_> {
    /// A ceiling of a limit in the problem's sizes, found a factor at a time.
    pub fn ceiling_of(&self, bounds: &Bounds, problem: &Problem, limit: Term) -> Result<Option<(Term, Fact)>> {
        let (Some(cost), mut case) = (self.as_cost(limit)?, Case::new(self, &problem.given)?) else { return Ok(None) };
        let Some((cost, fact)) = Ceilings::new(self, bounds, problem)?.of_cost(&mut case, &cost, &[])? else {
            return Ok(None);
        };
        Ok(Some((self.term_of(&cost), case.shapes().discharge(self, &fact)?)))
    }

    /// A limit as a cost of the same value, unless it subtracts in more than a single difference.
    pub(super) fn as_cost(&self, limit: Term) -> Result<Option<Cost>> {
        let polynomial = self.polynomial(limit)?;
        let coefficients = || polynomial.iter().map(|(_, coefficient)| coefficient);
        if coefficients().all(|coefficient| *coefficient > Int::ZERO) {
            return Ok(Some((*polynomial).clone()));
        }
        let Some(factor) = coefficients().max().filter(|&factor| *factor > Int::ZERO) else { return Ok(None) };
        let (mut difference, mut rest) = (Polynomial::default(), Cost::default());
        for (monomial, coefficient) in polynomial.iter() {
            let whole = dashu_int::ops::DivEuclid::div_euclid(coefficient, factor);
            rest = plus(&rest, &Cost::monomial(monomial.clone(), coefficient - &whole * factor), 1);
            difference = plus(&difference, &Polynomial::monomial(monomial.clone(), whole), 1);
        }
        Ok(Some(plus(&rest, &of_size(self.term_of(&difference)), factor.clone())))
    }
}
