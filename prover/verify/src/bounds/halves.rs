//! Divide and conquer: a recursion on parts of at most half the size, with linear work of its own, takes n log n.
//!
//! This is the balanced case of the master theorem. The products are put together by hand, so that the automation is
//! asked only what is linear: that the parts halve, that they share out the whole, and what the other calls cost.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, trace};
use specc_program::{Bound, Laws, Workspace};
use specc_solver::{Effort, Induction};
use specc_stdlib::laws::ROUNDS;
use specc_vm::{FuncId, Int};

use super::logarithms::logarithm_of;
use super::upper::on_dearest_path;
use super::{Bounds, Step};
use crate::Case;

const UNDIVIDED: &str = "a recursion is not shown to divide its work";

impl Bounds {
    pub(super) fn solve_by_halves(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Bound>> {
        let branching = most_calls(workspace, step.f, step.cost)?;
        if branching < Int::from(2) || workspace.definition(step.f)?.is_structural {
            return Ok(None);
        }
        for size in [self.data_sizes(workspace, step.f)?, self.integer_sizes(workspace, step.f)?].concat() {
            let Some(excess) = excess_of_halves(workspace, step, size)? else { continue };
            let local = self.estimate(workspace, step.cost, &|_| None)?;
            let local = on_dearest_path(workspace, local)?;
            let weights = local.iter().filter(|(monomial, _)| !monomial.is_empty()).map(|(_, weight)| weight);
            let (slope, fixed) = (weights.filter(|it| **it > Int::ZERO).sum::<Int>(), local.coefficient(&[]));
            let is_own = |&atom: &Term| workspace.variables(&[atom]).iter().all(|&it| workspace.contains(size, it));
            if slope == Int::ZERO || fixed <= Int::ZERO || !workspace.atoms(&local).iter().all(is_own) {
                continue;
            }
            // With an excess this is the logarithm rounded up.
            let doubled = workspace.mul(workspace.int(2), workspace.sub(size, workspace.int(excess)));
            let depth = logarithm_of(workspace, workspace.tidy(doubled)?)?;
            let rounds = Laws::load(workspace, ROUNDS)?;
            workspace.with_passing_lemmas(|| rounds.learn(workspace, &["log2_rises", "halving_saves_a_round"]))?;
            let halves = Halves { workspace, step, rounds, size, depth, slope, fixed, branching: branching.clone() };
            let prove = || workspace.with_sealed(&[depth, workspace.general_call(step.f)], || halves.prove().map(Some));
            let prove = || workspace.with_helpers_measured(step.f, size, prove);
            if let Some(bound) = workspace.within(Effort::NORMAL.ticks, prove)? {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }
}

/// How often a function calls itself on the path where it does so most.
pub fn most_calls(workspace: &Workspace, f: FuncId, cost: Term) -> Result<Int> {
    let mut calls = Int::ZERO;
    for (monomial, count) in workspace.polynomial(cost)?.iter() {
        calls += match monomial[..] {
            [atom] if workspace.op(atom) == Op::Steps(f) => count.clone(),
            [atom] if let Some([_, a, b]) = workspace.as_ite(atom) => {
                count * most_calls(workspace, f, a)?.max(most_calls(workspace, f, b)?)
            }
            _ => Int::ZERO,
        };
    }
    Ok(calls)
}

/// By how much twice the size of a part seems to exceed the whole, if that is 0 or 1.
fn excess_of_halves(workspace: &Workspace, step: &Step, size: Term) -> Result<Option<u8>> {
    for excess in [0, 1] {
        let halves = |f, args: &[Term]| {
            if f != step.f {
                return workspace.bool(true);
            }
            let doubled = workspace.mul(workspace.int(2), workspace.at(size, f, args));
            workspace.le(doubled, workspace.add(size, workspace.int(excess)))
        };
        if workspace.survives_tests(workspace.provided(step.domain, workspace.at_calls(step.f, halves)?))? {
            return Ok(Some(excess));
        }
    }
    Ok(None)
}

struct Halves<'w> {
    workspace: &'w Workspace<'w>,
    step: &'w Step,
    rounds: Laws,
    size: Term,
    /// The logarithm that falls by one at each call.
    depth: Term,
    /// A call's own work is at most `slope * size + fixed`.
    slope: Int,
    fixed: Int,
    branching: Int,
}

impl Halves<'_> {
    fn prove(&self) -> Result<Bound> {
        let (workspace, step) = (self.workspace, self.step);
        let formula = workspace.provided(step.domain, self.claim()?);
        trace!("bounding by halves: {}", workspace.show(formula));
        let mut induction = Induction::on(workspace, formula, vec![self.size]);
        let fact = self.follow(Case::within(workspace, step.domain)?, step.fact.clone(), &mut induction)?;
        let fact = induction.conclude(workspace.provided_that(step.domain, fact)?)?;
        Ok(Bound { limit: workspace.args(self.claim()?)[1], fact })
    }

    fn work(&self) -> Term {
        let workspace = self.workspace;
        workspace.add(workspace.mul(workspace.int(self.slope.clone()), self.size), workspace.int(self.fixed.clone()))
    }

    /// What one unit of size pays at each level.
    fn rate(&self) -> Int {
        &self.slope + &self.branching * &self.fixed
    }

    fn claim(&self) -> Result<Term> {
        let workspace = self.workspace;
        let levels = workspace.mul(workspace.int(self.rate()), workspace.mul(self.size, self.depth));
        Ok(workspace.le(workspace.args(self.step.fact.left())[0], workspace.tidy(workspace.add(levels, self.work()))?))
    }

    /// From `steps <= cost` to the claim, on each branch of the cost.
    fn follow(&self, mut case: Case, below: Fact, induction: &mut Induction) -> Result<Fact> {
        let workspace = self.workspace;
        let [steps, cost] = workspace.operands(below.left());
        let sum = workspace.polynomial(cost)?;
        let choice = workspace.atoms(&sum).into_iter().find(|&atom| workspace.as_ite(atom).is_some());
        let fact = match (case.absurd().cloned(), choice) {
            (Some(absurd), _) => workspace.by_contradiction((self.claim()?, true), absurd)?,
            (None, None) => self.finish(&mut case, below, induction)?,
            (None, Some(choice)) => {
                let (test, count) = (workspace.args(choice)[0], sum.coefficient(&[choice]));
                let mut branch = |holds| {
                    let decided = workspace.assume((test, holds))?;
                    let taken = workspace.branch(choice, decided.clone())?;
                    let change = workspace.mul(workspace.int(count.clone()), workspace.sub(taken.right(), choice));
                    let premises = vec![(Int::ONE, below.clone()), (-&count, taken)];
                    let below = workspace.at_most(steps, workspace.tidy(workspace.add(cost, change))?, premises)?;
                    self.follow(case.knowing(vec![decided])?, below, induction)
                };
                return workspace.by_cases(test, branch(true)?, branch(false)?);
            }
        };
        case.shapes().discharge(workspace, &fact)
    }

    fn finish(&self, case: &mut Case, below: Fact, induction: &mut Induction) -> Result<Fact> {
        let (workspace, Step { f, domain, .. }) = (self.workspace, self.step);
        let show = |case: &mut Case, formula| case.show(formula)?.or_refuse(UNDIVIDED);
        let saves_a_round = |case: &mut Case, numbers: [Term; 2]| {
            case.detach(self.rounds.instance(workspace, "halving_saves_a_round", &numbers)?)?.or_refuse(UNDIVIDED)
        };
        let (zero, one, cost) = (workspace.int(0), workspace.int(1), workspace.args(below.left())[1]);
        let sum = workspace.polynomial(cost)?;
        let calls = workspace.atoms(&sum).into_iter().filter(|&atom| workspace.op(atom) == Op::Steps(*f)).collect_vec();
        let (mut premises, mut local, mut parts) = (vec![(Int::ONE, below)], cost, zero);
        for &call in &calls {
            let (binding, count) = (workspace.binding(*f, &workspace.args(call)), sum.coefficient(&[call]));
            let [size, depth] = [self.size, self.depth].map(|it| workspace.replace(it, &binding));
            let granted = case.appeal(induction, *domain, &binding)?.or_refuse(UNDIVIDED)?;
            let saves = saves_a_round(case, [depth, self.depth].map(|logarithm| workspace.args(logarithm)[0]))?;
            let saves = workspace.product(show(case, workspace.le(zero, size))?, saves)?;
            premises.extend([(count.clone(), granted), (&count * self.rate(), saves)]);
            local = workspace.sub(local, workspace.mul(workspace.int(count.clone()), call));
            parts = workspace.add(parts, workspace.mul(workspace.int(count), size));
        }
        premises.push((Int::ONE, show(case, workspace.le(workspace.tidy(local)?, self.work()))?));
        let shares = show(case, workspace.le(parts, self.size))?;
        let deep = if calls.is_empty() {
            show(case, workspace.le(zero, self.depth))?
        } else {
            let is_filled = show(case, workspace.le(one, self.size))?;
            premises.extend([(self.slope.clone(), shares.clone()), (&self.branching * &self.fixed, is_filled)]);
            let saves = saves_a_round(case, [one, workspace.args(self.depth)[0]])?;
            let least = show(case, workspace.le(zero, workspace.with_argument(self.depth, 0, one)))?;
            workspace.at_most(one, self.depth, vec![(1, saves), (1, least)])?
        };
        premises.push((self.rate(), workspace.product(shares, deep)?));
        let [steps, limit] = workspace.operands(self.claim()?);
        workspace.at_most(steps, limit, premises)
    }
}
