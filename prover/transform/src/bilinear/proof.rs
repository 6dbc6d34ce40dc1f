//! Proves that the user's product, the schoolbook method and the faster one agree on full blocks.
//!
//! The schoolbook method distributes over sums and differences, so the faster one's products multiply out into its own.
//! What is left is an identity between sums of blocks, which holds entry by entry.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, Result};
use specc_program::Workspace;
use specc_vm::Type;

use super::entries::Entries;
use super::level::{Level, each_part, unfolded};
use super::product::{Operation, Role, body_on_nodes, normalised};
use super::program::Program;

pub struct Proof<'p> {
    pub program: &'p Program<'p>,
    pub operands: Entries,
    pub results: Entries,
    pub schoolbook: Operation,
    /// The variables that every law is stated over: two operands and their level.
    pub x: Term,
    pub y: Term,
    pub k: Term,
}

/// A function's body on nodes.
pub struct Unfolding {
    call: Term,
    /// The level above which it recurses.
    floor: u32,
    /// For each recursive call, its operands in the place of `x` and `y`.
    factors: Vec<Binding>,
    /// That `call` is that body, if it is on full blocks and its recursive calls give results of the right shape.
    law: Fact,
}

impl<'p> Proof<'p> {
    pub fn new(workspace: &mut Workspace, program: &'p Program<'p>, schoolbook: Operation) -> Result<Proof<'p>> {
        let product = program.product;
        let operands = Entries::new(workspace, product.operands)?;
        let is_closed = product.results == product.operands;
        let results = if is_closed { operands.clone() } else { Entries::new(workspace, product.results)? };
        let [x, y, k] = [product.operands.ty(), product.operands.ty(), Type::Int].map(|ty| workspace.fresh(ty));
        Ok(Proof { program, operands, results, schoolbook, x, y, k })
    }

    pub fn entries_of(&self, workspace: &Workspace, block: Term) -> &Entries {
        if workspace.ty(block) == self.operands.blocks.ty() { &self.operands } else { &self.results }
    }

    pub fn call(&self, workspace: &Workspace, operation: &Operation, blocks: &[Term]) -> Term {
        operation.on(workspace, blocks, self.k, self.program.product.fixed)
    }

    pub fn are_full(&self, workspace: &Workspace, blocks: &[Term]) -> Term {
        let is_full = |&block: &Term| self.entries_of(workspace, block).is_full(workspace, block, self.k);
        workspace.all(&blocks.iter().map(is_full).collect_vec())
    }

    /// That a result is as deep as that of two blocks at the level must be.
    fn is_shaped(&self, workspace: &Workspace, result: Term, level: Term) -> Result<Term> {
        let is_full = |(holder, height): (Term, usize)| {
            Ok(self.results.is_full(workspace, holder, workspace.tidy(workspace.add(level, workspace.int(height)))?))
        };
        let holders = self.program.product.holders(workspace, result);
        Ok(workspace.all(&holders.into_iter().map(is_full).collect::<Result<Vec<_>>>()?))
    }

    /// The rules that say which blocks are full, and what their entries are.
    pub fn fullness(&self, workspace: &Workspace, helpers: &[Operation], schoolbook: &Unfolding) -> Result<Vec<Fact>> {
        let mut laws = Vec::new();
        for entries in [&self.operands, &self.results].into_iter().unique_by(|entries| entries.full) {
            // Proved now, while no rule is in the automation's way.
            let [a, b] = [(); 2].map(|()| workspace.fresh(entries.blocks.ty()));
            entries.extensionality(workspace, [a, b, self.k])?;
            entries.is_node(workspace, a, self.k)?;
            laws.extend(entries.laws_of_parts(workspace)?);
        }
        let own = self.program.on_operands.iter().chain(&self.program.on_results);
        let of_parts = laws.clone();
        for operation in own.chain(helpers).unique_by(|operation| operation.f) {
            let entries = self.entries_of(workspace, workspace.general_call(operation.f));
            laws.extend(workspace.with_rules(&of_parts, || entries.laws_of(workspace, operation))?);
        }
        laws.extend(each_part(workspace, workspace.with_rules(&laws, || self.shape(workspace, schoolbook))?, Ok)?);
        Ok(laws)
    }

    fn shape(&self, workspace: &Workspace, schoolbook: &Unfolding) -> Result<Fact> {
        let call = self.call(workspace, &self.schoolbook, &[self.x, self.y]);
        let claim = self.is_shaped(workspace, call, self.k)?;
        let mut level = Level::above(workspace, self.are_full(workspace, &[self.x, self.y]), self.k, 0)?;
        for factors in &schoolbook.factors {
            let shaped = level.appeal(claim, factors.clone())?;
            level.know(shaped)?;
        }
        let equation = level.detach(schoolbook.law.clone())?;
        level.rewrite_with(equation)?;
        let step = level.establish(claim)?;
        level.conclude(step, Vec::new())
    }

    /// This is for the automation, and so comes before any rule about fullness is learned.
    pub fn unfolding(&self, workspace: &Workspace, operation: &Operation, floor: u32) -> Result<Unfolding> {
        let (call, product) = (self.call(workspace, operation, &[self.x, self.y]), self.program.product);
        let is_high = workspace.not(workspace.le(self.k, workspace.int(floor)));
        let mut body = body_on_nodes(workspace, call, is_high)?;
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(operation.f));
        let mut premises = vec![self.are_full(workspace, &[self.x, self.y]), is_high];
        let is_product = self.program.on_operands.iter().all(|sum| sum.f != operation.f);
        if is_product && product.cells.len() > 1 {
            let shaped = |call| product.results.shaped(workspace, product.of_leaves, call, &mut |component| component);
            let opened = workspace.replace(body, &calls.iter().map(|&call| (call, shaped(call))).collect_vec());
            body = normalised(workspace, opened, is_high)?;
            for &call in &calls {
                premises.push(self.is_shaped(workspace, call, workspace.sub(self.k, workspace.int(1)))?);
            }
        }
        let operands = |call| [self.x, self.y].into_iter().zip(operation.arguments(workspace, call, Role::Block));
        let factors = calls.into_iter().map(|call| operands(call).collect()).collect();
        Ok(Unfolding { call, floor, factors, law: unfolded(workspace, call, workspace.all(&premises), body)? })
    }

    /// That the schoolbook method distributes over sums and differences, given the rules about fullness.
    pub fn distributions(&self, workspace: &Workspace, schoolbook: &Unfolding, rules: &[Fact]) -> Result<Vec<Fact>> {
        let mut laws = Vec::new();
        for (sign, sum) in self.program.on_operands.iter().unique_by(|sum| sum.f).enumerate() {
            let adding = self.unfolding(workspace, sum, 0)?;
            for side in 0..2 {
                let prove = || self.distribution(workspace, schoolbook, (sign, &adding), side);
                laws.extend(workspace.with_rules(rules, prove)?);
            }
        }
        Ok(laws)
    }

    /// The same for one of them, on one side.
    fn distribution(
        &self,
        workspace: &Workspace,
        schoolbook: &Unfolding,
        (sign, adding): (usize, &Unfolding),
        side: usize,
    ) -> Result<Vec<Fact>> {
        let (program, (x, y), z) = (self.program, (self.x, self.y), workspace.fresh(self.operands.blocks.ty()));
        let ordered = |varying, other| if side == 0 { [varying, other] } else { [other, varying] };
        let times_z = |varying| self.call(workspace, &self.schoolbook, &ordered(varying, z));
        let sum = self.call(workspace, &program.on_operands[sign], &[x, y]);
        let [whole, first, second] = [sum, x, y].map(|varying| program.product.components(workspace, times_z(varying)));
        let is_sum = |(whole, a, b)| workspace.eq(whole, self.call(workspace, &program.on_results[sign], &[a, b]));
        let claim = workspace.all(&itertools::izip!(whole, first, second).map(is_sum).collect_vec());

        let mut level = Level::above(workspace, self.are_full(workspace, &[x, y, z]), self.k, 0)?;
        let mut equations = vec![level.detach(adding.law.clone())?];
        for operands in [sum, x, y].map(|varying| ordered(varying, z)) {
            let instance = workspace.instance(&schoolbook.law, &[(x, operands[0]), (y, operands[1])])?;
            equations.push(level.detach(instance)?);
        }
        for factors in &schoolbook.factors {
            let part = |side: usize, whole| workspace.replace(factors[side].1, &[(factors[side].0, whole)]);
            equations.push(level.appeal(claim, vec![(x, part(side, x)), (y, part(side, y)), (z, part(1 - side, z))])?);
        }
        // The product of the sum is unfolded before the sum in it is.
        let (adding, product) = (equations.remove(0), equations.remove(0));
        let [left, right] = workspace.operands(product.left());
        equations.into_iter().chain([adding]).try_for_each(|equation| level.rewrite_with(equation))?;
        let (opened, product) = (workspace.replace(claim, &[(left, right)]), workspace.reflect(product)?);
        let step = self.results.equate(workspace, &mut level, opened)?;
        let step = workspace.transitive(workspace.proof_of(workspace.rewrite_everywhere(claim, &[product])?)?, step)?;
        each_part(workspace, level.conclude(step, Vec::new())?, |part| self.results.observed(workspace, part, self.k))
    }

    /// That a product is the schoolbook method on full blocks.
    pub fn agreement(&self, workspace: &Workspace, product: &Unfolding, schoolbook: &Unfolding) -> Result<Fact> {
        let claim = workspace.eq(product.call, schoolbook.call);
        let mut level = Level::above(workspace, self.are_full(workspace, &[self.x, self.y]), self.k, product.floor)?;
        for factors in &product.factors {
            let same = level.appeal(claim, factors.clone())?;
            level.rewrite_with(same)?;
        }
        for unfolding in [product, schoolbook] {
            let equation = level.detach(unfolding.law.clone())?;
            level.rewrite_with(equation)?;
        }
        let step = self.results.equate(workspace, &mut level, claim)?;
        level.conclude(step, Vec::new())
    }
}
