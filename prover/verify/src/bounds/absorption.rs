//! Holds a proved limit below a multiple of a shape: `11n + 7n log n + 12 log n + 19` is within `n * log2(n)`.
//!
//! A term of lower order is absorbed only where the factors that it lacks are positive, so each factor of the shape is
//! taken as zero and as positive in turn. Where `log2(n)` is zero, `n` is below a constant.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, trace};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{Arith, Int, Type};

use super::ceilings::{Cost, as_cost};
use super::logarithms::{comparisons_of_logarithms, is_logarithm, logarithm_below};
use crate::Case;

/// By how much one size may exceed a multiple of another, the least first.
const RATIOS: [u32; 4] = [1, 4, 32, 4_096];

/// Each doubles the cases.
const MOST_FACTORS: usize = 5;

/// A number `k`, and the proof that something is at most `k` times something else.
type Scaled = (Int, Fact);

/// The shape as a sum of products. A sum with no product in it is one factor, as in `(n + m) * log2(n + m)`.
pub fn summands(workspace: &Workspace, shape: Term) -> Result<Vec<Vec<Term>>> {
    let has_product = workspace.polynomial(shape)?.iter().any(|(monomial, _)| monomial.len() > 1);
    Ok(match (workspace.op(shape), &*workspace.args(shape)) {
        (Op::Arith(Arith::Add), &[a, b]) if has_product => [summands(workspace, a)?, summands(workspace, b)?].concat(),
        (Op::Arith(Arith::Mul), &[a, b]) => {
            let products = summands(workspace, a)?.into_iter().cartesian_product(summands(workspace, b)?);
            products.map(|(a, b)| [a, b].concat()).collect()
        }
        _ => vec![vec![shape]],
    })
}

/// `limit <= k * shape + k` on the domain, which the result assumes. `links` relate the sizes of the two.
pub fn absorb(
    workspace: &Workspace,
    domain: Term,
    [limit, shape]: [Term; 2],
    links: &[Fact],
) -> Result<Option<Scaled>> {
    let summands = summands(workspace, shape)?;
    let factors = summands.concat().into_iter().unique().collect_vec();
    let Some(cost) = as_cost(workspace, limit)?.filter(|_| factors.len() <= MOST_FACTORS) else { return Ok(None) };
    let mut naturals = Vec::new();
    for size in factors.iter().copied().chain(workspace.atoms(&cost)).unique() {
        let Some(natural) = natural_on(workspace, domain, size, links)? else { return Ok(None) };
        naturals.push((size, natural));
    }
    let mut facts = [links, &comparisons_of_logarithms(workspace, limit, shape)?].concat();
    for size in workspace.outermost_loops(shape).into_iter().filter(|&size| workspace.ty(size) == Type::Int) {
        facts.extend(natural_on(workspace, domain, size, &[])?);
    }
    let absorber = Absorber { workspace, cost, shape, summands, naturals };
    workspace.with_loops_folded(workspace.add(limit, shape), || {
        absorber.by_cases(Case::within(workspace, domain)?.knowing(facts)?, &factors, &[])
    })
}

fn natural_on(workspace: &Workspace, domain: Term, size: Term, links: &[Fact]) -> Result<Option<Fact>> {
    let formula = workspace.le(workspace.int(0), size);
    if let Some(fact) = workspace.with_loops_folded(size, || workspace.prove_on(domain, formula, links.to_vec()))? {
        return Ok(Some(fact));
    }
    let by_induction = workspace.prove_if_plausible(workspace.provided(domain, formula), Effort::QUICK)?;
    by_induction.map(|fact| workspace.inside(fact, domain)).transpose()
}

struct Absorber<'w> {
    workspace: &'w Workspace<'w>,
    cost: Cost,
    shape: Term,
    summands: Vec<Vec<Term>>,
    /// That each size of the cost and each factor of the shape is not negative.
    naturals: Vec<(Term, Fact)>,
}

impl Absorber<'_> {
    fn by_cases(&self, mut case: Case, open: &[Term], positive: &[Term]) -> Result<Option<Scaled>> {
        let workspace = self.workspace;
        let limit = workspace.term_of(&self.cost);
        if let Some(absurd) = case.absurd() {
            let fact = workspace.by_contradiction((workspace.le(limit, self.scaled(&Int::ZERO)), true), absurd.clone());
            return Ok(Some((Int::ZERO, case.shapes().discharge(workspace, &fact?)?)));
        }
        let [factor, open @ ..] = open else { return self.in_case(&mut case, positive) };
        let is_zero = workspace.le(*factor, workspace.int(0));
        let mut branches = Vec::new();
        for (holds, positive) in [(true, positive), (false, &[positive, &[*factor]].concat())] {
            let case = case.knowing(vec![workspace.assume((is_zero, holds))?])?;
            let Some(branch) = self.by_cases(case, open, positive)? else { return Ok(None) };
            branches.push(branch);
        }
        let most = branches[0].0.clone().max(branches[1].0.clone());
        let raised = |(k, fact): &Scaled| {
            let premises = [vec![(Int::ONE, fact.clone())], self.spare(None, &most - k)?].concat();
            workspace.at_most(limit, self.scaled(&most), premises)
        };
        let fact = workspace.by_cases(is_zero, raised(&branches[0])?, raised(&branches[1])?)?;
        Ok(Some((most, fact)))
    }

    /// Puts each monomial of the cost below a constant, or below a summand whose factors are all positive.
    fn in_case(&self, case: &mut Case, positive: &[Term]) -> Result<Option<Scaled>> {
        let (workspace, one) = (self.workspace, self.workspace.int(1));
        let mut ratios = Vec::new();
        for size in workspace.atoms(&self.cost).into_iter().chain([one]) {
            for &factor in [one].iter().chain(positive) {
                if let Some(ratio) = ratio(workspace, case, size, factor)? {
                    ratios.push(((size, factor), ratio));
                    if factor == one && size != one {
                        break;
                    }
                }
            }
        }
        let (mut total, mut premises) = (Int::ZERO, Vec::new());
        for (monomial, coefficient) in self.cost.iter() {
            let find = |pair| ratios.iter().find(|(known, _)| *known == pair);
            let (constant, growing): (Vec<Term>, Vec<Term>) =
                monomial.iter().partition(|&&it| find((it, one)).is_some());
            let pair_off = |index: Option<usize>| {
                let factors = index.map_or(&[][..], |index| &self.summands[index]);
                let sizes = growing.iter().copied().pad_using(factors.len(), |_| one).collect_vec();
                let pairs = factors.iter().copied().permutations(sizes.len()).find_map(|factors| {
                    let pairs = sizes.iter().copied().zip(factors).chain(constant.iter().map(|&size| (size, one)));
                    pairs.map(find).collect::<Option<Vec<_>>>()
                });
                Some((index, pairs?))
            };
            let Some((index, pairs)) = [None].into_iter().chain((0..self.summands.len()).map(Some)).find_map(pair_off)
            else {
                trace!("not absorbed: {}", monomial.iter().map(|&size| workspace.show(size)).join(" * "));
                return Ok(None);
            };
            let (k, fact) = self.product(pairs.into_iter().map(|((size, _), ratio)| (*size, ratio)))?;
            premises.push((coefficient.clone(), fact));
            premises.extend(self.spare(index, coefficient * &k)?);
            total += coefficient * k;
        }
        let fact = workspace.at_most(workspace.term_of(&self.cost), self.scaled(&total), premises)?;
        Ok(Some((total, case.shapes().discharge(workspace, &fact)?)))
    }

    /// Multiplies comparisons of sizes: `A B - a b` is `(A - a) (B - b) + (A - a) b + a (B - b)`.
    fn product<'r>(&self, ratios: impl Iterator<Item = (Term, &'r Scaled)>) -> Result<Scaled> {
        let (workspace, one) = (self.workspace, self.workspace.int(1));
        let mut below = workspace.at_most::<u8>(one, one, Vec::new())?;
        let (mut k, mut natural) = (Int::ONE, self.natural(one)?);
        for (size, (ratio, next)) in ratios {
            let ([a, above_a], [b, above_b]) = (workspace.operands(below.left()), workspace.operands(next.left()));
            let parts = [(below.clone(), next.clone()), (below, self.natural(size)?), (natural.clone(), next.clone())];
            let premises = parts.into_iter().map(|(a, b)| Ok((1, workspace.product(a, b)?))).collect::<Result<_>>()?;
            below = workspace.at_most(workspace.mul(a, b), workspace.mul(above_a, above_b), premises)?;
            natural = workspace.product(natural, self.natural(size)?)?;
            k *= ratio;
        }
        Ok((k, below))
    }

    /// That the summands other than one that is used up are not negative, as premises of this weight.
    fn spare(&self, used: Option<usize>, weight: Int) -> Result<Vec<(Int, Fact)>> {
        let others = self.summands.iter().enumerate().filter(|&(index, _)| Some(index) != used && weight > Int::ZERO);
        let times = |product, &factor: &Term| self.workspace.product(product, self.natural(factor)?);
        let natural = |factors: &[Term]| factors[1..].iter().try_fold(self.natural(factors[0])?, times);
        others.map(|(_, factors)| Ok((weight.clone(), natural(factors)?))).collect()
    }

    fn natural(&self, size: Term) -> Result<Fact> {
        match self.naturals.iter().find(|(known, _)| *known == size) {
            Some((_, fact)) => Ok(fact.clone()),
            None => self.workspace.at_most::<u8>(self.workspace.int(0), size, Vec::new()),
        }
    }

    fn scaled(&self, k: &Int) -> Term {
        scaled(self.workspace, self.workspace.int(k.clone()), self.shape)
    }
}

/// `k * shape + k`
pub fn scaled(workspace: &Workspace, k: Term, shape: Term) -> Term {
    workspace.add(workspace.mul(k, shape), k)
}

/// `size <= k * factor`, for a small `k`.
fn ratio(workspace: &Workspace, case: &mut Case, size: Term, factor: Term) -> Result<Option<Scaled>> {
    let mut below = |k: u32| {
        let above = workspace.mul(workspace.int(k), factor);
        match case.check(workspace.le(size, above))? {
            None if is_logarithm(workspace, size) => logarithm_below(workspace, case, size, above),
            fact => Ok(fact),
        }
    };
    let mut best = None;
    for k in RATIOS.into_iter().rev() {
        let Some(fact) = below(k)? else { break };
        best = Some((k.into(), fact));
    }
    Ok(best)
}
