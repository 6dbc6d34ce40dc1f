//! Bounds the steps of functions on full blocks by sums of powers of the level, such as `a * 7 ** k - b * 4 ** k + c`.

use std::collections::BTreeMap;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{FuncId, Int, Type};

use super::level::Level;
use super::product::{Operation, Role};
use super::proof::Proof;
use crate::auto::Effort;
use crate::logic::Fact;
use crate::meter::{Result, refuse};
use crate::source::Workspace;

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

impl Powers {
    pub fn at(&self, k: u32) -> Int {
        self.0
            .iter()
            .map(|(&(base, degree), factor)| factor * Int::from(k.pow(degree)) * Int::from(base).pow(k as usize))
            .sum()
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
                _ => return refuse("the additions cost more than the products"),
            };
            solution.0.insert(power, factor);
        }
        let needed = (0..).zip(low).map(|(k, low)| ceiling(low - solution.at(k), Int::from(branching).pow(k as usize)));
        let leading = needed.max().unwrap_or_default();
        solution.0.insert((branching, 0), leading);
        Ok(solution)
    }
}

impl<'p> Steps<'p> {
    pub fn new(workspace: &mut Workspace, proof: &'p Proof<'p>) -> Result<Steps<'p>> {
        let power = workspace.expression("prelude::pow(a, a)", &[proof.k], Type::Int)?;
        let pow = workspace.callee(power).expect("it is a call");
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
        let ty =
            workspace.ty(operation.arguments(workspace, workspace.call(f, &workspace.parameters(f)), Role::Block)[0]);
        let operands = [(); 2].map(|()| workspace.fresh(ty));
        let args = workspace.args(proof.call(workspace, operation, &operands));
        let (steps, premise) = (workspace.apply(Op::Steps(f), &args), proof.are_full(workspace, &operands));
        let Some(halting) = workspace.halting(f)? else { return refuse("a function on blocks is not known to halt") };
        let halts = workspace.instance(&halting.fact, &workspace.binding(f, &args))?;
        let equation = workspace.cut(halts, workspace.axiom(Rule::Unfolding { call: steps })?)?;

        let mut level = Level::above(workspace, premise, proof.k, floor)?;
        let cost = self.cost_on_nodes(workspace, &mut level, equation.clone())?;
        let (mut local, mut branching, mut calls) = (Powers::default(), Int::ZERO, Vec::new());
        for (monomial, times) in workspace.polynomial(cost.right())?.iter() {
            match monomial.first().and_then(|&call| workspace.subject(call)) {
                None if monomial.is_empty() => *local.0.entry((1, 0)).or_default() += times,
                Some(callee) if callee == f => branching += times,
                Some(callee) if let Some(limit) = self.of(callee) => local.add(&limit.powers, times),
                _ => return refuse("a cost is not made of known parts"),
            }
            calls.extend(monomial.first().copied());
        }
        let (low, mut hints) = self.low_costs(workspace, steps, operands, floor)?;
        let powers = local.solved(u32::try_from(&branching).unwrap_or(0), &low)?;
        let claim = workspace.le(steps, self.term(workspace, &powers)?);

        let mut facts = vec![cost];
        for call in calls {
            let limit = workspace.subject(call).and_then(|callee| self.of(callee));
            let (callee, variables) = limit.map_or((operation, operands), |limit| (&limit.operation, limit.operands));
            let binding = variables.into_iter().zip(callee.arguments(workspace, call, Role::Block)).collect_vec();
            facts.push(match limit {
                Some(limit) => level
                    .detach(workspace.instance(&limit.fact, &[binding, vec![(proof.k, level.below())]].concat())?)?,
                None => level.appeal(claim, binding)?,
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
        loop {
            let cost = level.simplify(equation.right())?;
            equation = workspace.proof_of(workspace.chain(equation.into(), cost)?)?;
            let Some(test) = workspace
                .subterms(&[equation.right()])
                .into_iter()
                .find(|&part| matches!(workspace.op(part), Op::Is(_)))
            else {
                return Ok(equation);
            };
            let (block, k) = (workspace.args(test)[0], self.proof.k);
            let entries = self.proof.entries_of(workspace, block);
            let heights = self.proof.program.product.holders(workspace, self.proof.program.product.of_leaves);
            let mut depths = (0..=heights.iter().map(|&(_, height)| height).max().unwrap_or(0))
                .map(|height| workspace.add(k, workspace.int(height)));
            let Some(tag) = depths
                .find_map(|depth| entries.is_node(workspace, block, depth).and_then(|law| level.detach(law)).ok())
            else {
                return refuse("a block is not known to be a node");
            };
            level.rewrite_with(tag)?;
        }
    }

    /// The most steps at each level up to the floor, and the facts that show it.
    fn low_costs(
        &self,
        workspace: &Workspace,
        steps: Term,
        operands: [Term; 2],
        floor: u32,
    ) -> Result<(Vec<Int>, Vec<Fact>)> {
        let (proof, one) = (self.proof, workspace.int(1));
        let leaf = proof.entries_of(workspace, operands[0]).blocks.leaf_of(workspace, one);
        let values =
            [(operands[0], leaf), (operands[1], leaf), (proof.k, workspace.int(0)), (proof.program.product.fixed, one)];
        let on_leaves = |steps| {
            let call = workspace.call(workspace.subject(steps)?, &workspace.args(workspace.replace(steps, &values)));
            workspace.run_closed(call).map(|(_, steps)| Int::from(steps))
        };
        let Some(own) = on_leaves(steps) else { return refuse("a function does not run on leaves") };
        let small = self.of(proof.schoolbook.f).filter(|_| {
            workspace
                .functions
                .callees(workspace.subject(steps).expect("it counts steps"))
                .contains(&proof.schoolbook.f)
        });
        let Some(small) = small else { return Ok((vec![own], Vec::new())) };
        let inner = workspace.instance(&small.fact, &small.operands.into_iter().zip(operands).collect_vec())?;
        let overhead = own - on_leaves(workspace.args(workspace.args(inner.left())[1])[0]).unwrap_or_default();
        let is_low = workspace.and(proof.are_full(workspace, &operands), workspace.le(proof.k, workspace.int(floor)));
        let levels = (0..=floor).map(|k| workspace.eq(proof.k, workspace.int(k))).reduce(|a, b| workspace.or(b, a));
        let is_one_of = workspace.prove_from(Vec::new(), workspace.implies(is_low, levels.expect("level 0 is low")))?;
        Ok((
            (0..=floor).map(|k| small.powers.at(k) + &overhead).collect(),
            [inner].into_iter().chain(is_one_of).collect(),
        ))
    }
}
