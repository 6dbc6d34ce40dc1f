//! Bounds the steps of functions on full blocks by sums of powers of the level, such as `a * 7 ** k - b * 4 ** k + c`.

use std::collections::BTreeMap;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, refuse};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{FuncId, Int, Type};

use super::level::Level;
use super::product::{Operation, Role};
use super::proof::Proof;

const UNBOUNDED: &str = "its steps on full blocks were not bounded";

/// For each base and degree, the coefficient of `k ** degree * base ** k`.
#[derive(Clone, Default)]
pub struct Powers(BTreeMap<(u32, u32), Int>);

/// A proved bound.
pub struct Limit {
    operation: Operation,
    operands: [Term; 2],
    pub powers: Powers,
    /// `premise → steps <= limit`
    pub fact: Fact,
}

pub struct Steps<'p> {
    proof: &'p Proof<'p>,
    pow: FuncId,
    limits: Vec<Limit>,
}

/// The steps and the limit that the fact of a [`Limit`] compares.
pub fn compared(workspace: &Workspace, fact: &Fact) -> [Term; 2] {
    workspace.operands(workspace.args(fact.left())[1])
}

impl Powers {
    pub fn at(&self, k: u32) -> Int {
        let power = |&(base, degree): &(u32, u32)| Int::from(k.pow(degree)) * Int::from(base).pow(k as usize);
        self.0.iter().map(|(kind, factor)| factor * power(kind)).sum()
    }

    fn add(&mut self, other: &Powers, times: &Int) {
        other.0.iter().for_each(|(&power, factor)| *self.0.entry(power).or_default() += factor * times);
    }

    /// The least solution of `T(k + 1) >= branching * T(k) + self(k)` in which `T(k) >= low[k]` at first.
    fn solved(&self, branching: u32, low: &[Int]) -> Result<Powers> {
        let mut solution = Powers::default();
        let ceiling = |a: Int, b: Int| -(-a).div_euclid(b);
        for (&(base, degree), factor) in &self.0 {
            let (power, factor) = match (base.cmp(&branching), degree) {
                (std::cmp::Ordering::Less, 0) => ((base, 0), -ceiling(factor.clone(), (branching - base).into())),
                (std::cmp::Ordering::Equal, 0) => ((base, 1), ceiling(factor.clone(), base.into())),
                _ => return refuse("its additions cost more than its products"),
            };
            solution.0.insert(power, factor);
        }
        let needed = (0..).zip(low).map(|(k, low)| ceiling(low - solution.at(k), Int::from(branching).pow(k as usize)));
        solution.0.insert((branching, 0), needed.max().unwrap_or_default());
        Ok(solution)
    }
}

impl<'p> Steps<'p> {
    pub fn new(workspace: &mut Workspace, proof: &'p Proof<'p>) -> Result<Steps<'p>> {
        let power = workspace.expression("prelude::pow(a, a)", &[proof.k], Type::Int)?;
        let pow = workspace.called(power);
        workspace.prepare_library(pow)?;
        Ok(Steps { proof, pow, limits: Vec::new() })
    }

    pub fn of(&self, f: FuncId) -> Option<&Limit> {
        self.limits.iter().find(|limit| limit.operation.f == f)
    }

    fn term(&self, workspace: &Workspace, powers: &Powers) -> Result<Term> {
        let (k, mut sum) = (self.proof.k, workspace.int(0));
        for (&(base, degree), factor) in powers.0.iter().rev() {
            let mut power = workspace.int(1);
            if base > 1 {
                power = workspace.call(self.pow, &[workspace.int(base), k]);
                let is_positive = workspace.prove(workspace.le(workspace.int(1), power), Effort::QUICK)?;
                is_positive.iter().try_for_each(|fact| workspace.learn(fact))?;
            }
            let power = if degree == 1 { workspace.mul(k, power) } else { power };
            sum = workspace.add(sum, workspace.mul(workspace.int(factor.clone()), power));
        }
        workspace.tidy(sum)
    }

    /// Bounds a function that recurses above the floor, and whose callees are bounded.
    pub fn bound(&mut self, workspace: &Workspace, operation: &Operation, floor: u32) -> Result<()> {
        if self.of(operation.f).is_some() {
            return Ok(());
        }
        let (proof, f) = (self.proof, operation.f);
        let ty = workspace.ty(operation.arguments(workspace, workspace.general_call(f), Role::Block)[0]);
        let operands = [(); 2].map(|()| workspace.fresh(ty));
        let args = workspace.args(proof.call(workspace, operation, &operands));
        let (steps, premise) = (workspace.steps(f, &args), proof.are_full(workspace, &operands));
        let halting = workspace.halting(f)?.or_refuse("it may not halt on full blocks")?;
        let halts = workspace.instance(&halting.fact, &workspace.binding(f, &args))?;
        let equation = workspace.cut(halts, workspace.equation_of(steps)?)?;

        let mut level = Level::above(workspace, premise, proof.k, floor)?;
        let cost = self.cost_on_nodes(workspace, &mut level, equation.clone())?;
        let (mut local, mut branching, mut calls) = (Powers::default(), Int::ZERO, Vec::new());
        for (monomial, times) in workspace.polynomial(cost.right())?.iter() {
            match monomial.first().and_then(|&call| workspace.subject(call)) {
                None if monomial.is_empty() => *local.0.entry((1, 0)).or_default() += times,
                Some(callee) if callee == f => branching += times,
                Some(callee) if let Some(limit) = self.of(callee) => local.add(&limit.powers, times),
                _ => return refuse(UNBOUNDED),
            }
            calls.extend(monomial.first().copied());
        }
        let (low, mut hints) = self.low_costs(workspace, steps, floor)?;
        let powers = local.solved(u32::try_from(&branching).unwrap_or(0), &low)?;
        let claim = workspace.le(steps, self.term(workspace, &powers)?);

        let mut facts = vec![cost];
        for call in calls {
            let limit = workspace.subject(call).and_then(|callee| self.of(callee));
            let (callee, variables) = limit.map_or((operation, operands), |limit| (&limit.operation, limit.operands));
            let blocks = variables.into_iter().zip(callee.arguments(workspace, call, Role::Block));
            let lower = blocks.clone().chain([(proof.k, level.below())]).collect_vec();
            facts.push(match limit {
                Some(limit) => level.detach(workspace.instance(&limit.fact, &lower)?)?,
                None => level.appeal(claim, blocks.collect())?,
            });
        }
        let step = level.by_arithmetic(facts, claim)?;
        hints.push(equation);
        let fact = level.conclude(step, hints)?;
        self.limits.push(Limit { operation: operation.clone(), operands, powers, fact });
        Ok(())
    }

    /// The step equation with each `match` decided, since the blocks that it tests are nodes.
    fn cost_on_nodes(&self, workspace: &Workspace, level: &mut Level, mut equation: Fact) -> Result<Fact> {
        let (Proof { k, program, .. }, is_test) = (self.proof, |&part: &Term| matches!(workspace.op(part), Op::Is(_)));
        loop {
            let cost = level.simplify(equation.right())?;
            equation = workspace.proof_of(workspace.chain(equation.into(), cost)?)?;
            let Some(test) = workspace.subterms(&[equation.right()]).into_iter().find(is_test) else {
                return Ok(equation);
            };
            let block = workspace.args(test)[0];
            let entries = self.proof.entries_of(workspace, block);
            let holders = program.product.holders(workspace, program.product.of_leaves);
            let highest = holders.iter().map(|&(_, height)| height).max().unwrap_or(0);
            let mut depths = (0..=highest).map(|height| workspace.add(*k, workspace.int(height)));
            let is_node = |depth| entries.is_node(workspace, block, depth).and_then(|law| level.detach(law)).ok();
            let tag = depths.find_map(is_node).or_refuse(UNBOUNDED)?;
            level.rewrite_with(tag)?;
        }
    }

    /// The most steps at each level up to the floor, and the facts that show it.
    fn low_costs(&self, workspace: &Workspace, steps: Term, floor: u32) -> Result<(Vec<Int>, Vec<Fact>)> {
        let mut operands = workspace.args(steps).to_vec();
        operands.retain(|&arg| workspace.ty(arg) != Type::Int);
        let (proof, one, x, y) = (self.proof, workspace.int(1), operands[0], operands[1]);
        let leaf = proof.entries_of(workspace, x).blocks.leaf_of(workspace, one);
        let values = [(x, leaf), (y, leaf), (proof.k, workspace.int(0)), (proof.program.product.fixed, one)];
        let on_leaves = |steps| {
            let call = workspace.call(workspace.subject(steps)?, &workspace.args(workspace.replace(steps, &values)));
            workspace.run_closed(call).map(|(_, steps)| Int::from(steps))
        };
        let own = on_leaves(steps).or_refuse(UNBOUNDED)?;
        let callees = workspace.functions.callees(workspace.subject(steps).expect("it counts steps"));
        let small = self.of(proof.schoolbook.f).filter(|small| callees.contains(&small.operation.f));
        let Some(small) = small else { return Ok((vec![own], Vec::new())) };
        let inner = workspace.instance(&small.fact, &small.operands.into_iter().zip([x, y]).collect_vec())?;
        let overhead = own - on_leaves(compared(workspace, &inner)[0]).unwrap_or_default();
        let is_low = workspace.and(proof.are_full(workspace, &operands), workspace.le(proof.k, workspace.int(floor)));
        let levels = (0..=floor).map(|k| workspace.eq(proof.k, workspace.int(k))).reduce(|a, b| workspace.or(b, a));
        let is_one_of = workspace.prove_from(Vec::new(), workspace.implies(is_low, levels.expect("level 0 is low")))?;
        let costs = (0..=floor).map(|k| small.powers.at(k) + &overhead).collect();
        Ok((costs, [inner].into_iter().chain(is_one_of).collect()))
    }
}
