//! Amortised bounds by Tarjan's potential method, for loops that keep a stack or a queue.
//!
//! The potential is what the dearest turn may spend on the lists that the loop carries. A callee that pays by
//! shortening such a list gets a bound with *credit* for what it leaves: `steps <= 4 len(stack) - 4 len(result) + 2`.

use specc_kernel::{Op, Term};
use specc_logic::{MILLISECOND, Result};
use specc_program::{Bound, Workspace};
use specc_vm::{FuncId, Int};

use super::fit::{Requirement, fit};
use super::upper::on_dearest_path;
use super::{Bounds, Step, prove_limit};

const PROVING: u64 = 80 * MILLISECOND;

/// How many elements a callee may add to a list that it is given credit for.
const ADDED: [u8; 4] = [0, 1, 2, 4];

impl Bounds {
    pub(super) fn solve_amortised(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Bound>> {
        let local = self.estimate(workspace, step.cost, &|_| None)?;
        let local = on_dearest_path(workspace, local)?;
        let (definition, params) = (workspace.definition(step.f)?, workspace.parameters(step.f));
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let sizes = self.data_sizes(workspace, step.f)?;
        let varies = |size| params.iter().zip(&definition.varies).any(|(&it, &on)| on && workspace.contains(size, it));
        let priced = |&size: &Term| workspace.mul(workspace.int(local.coefficient(&[size])), size);
        let potential = sizes.iter().filter(|&&it| varies(it)).map(priced).fold(zero, |a, b| workspace.add(a, b));
        let potential = workspace.tidy(potential)?;
        if potential == zero {
            return Ok(None);
        }
        for callee in workspace.functions.reachable(&[step.f]) {
            if callee != step.f && !self.credits.contains_key(&callee) {
                let credit = self.find_credit(workspace, callee)?;
                self.credits.insert(callee, credit);
            }
        }
        let credited = workspace.replace_with(step.cost, |call| {
            let Op::Steps(f) = workspace.op(call) else { return None };
            Some(workspace.at(self.credits.get(&f)?.as_ref()?.limit, f, &workspace.args(call)))
        });
        let terms = [vec![one], sizes, self.integer_sizes(workspace, step.f)?].concat();
        let turn = |limit| self.with_limits(workspace, credited, &|_| Some(limit));
        let supplies = terms.iter().map(|&term| workspace.sub(term, workspace.sub(turn(term), turn(zero)))).collect();
        let requirement =
            Requirement { domain: step.domain, supplies, demand: workspace.sub(turn(potential), potential) };
        let Some(&[fitted]) = fit(workspace, &[requirement], &vec![terms])?.as_deref() else { return Ok(None) };
        // The samples may have missed the turn that adds the most, so the second try pays for all that a turn can do.
        let dearest = workspace.int(local.iter().map(|(_, weight)| weight * weight.signum()).sum::<Int>());
        for limit in [fitted, workspace.mul(fitted, dearest)] {
            let limit = workspace.tidy(workspace.add(limit, potential))?;
            if let Some(bound) = self.prove_on_credit(workspace, step, limit)? {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }

    /// A function's bound less the price of each size that it hands back, if it can afford any.
    fn find_credit(&mut self, workspace: &mut Workspace, f: FuncId) -> Result<Option<Bound>> {
        let Some(mut limit) = self.steps.get(&f).map(|bound| bound.limit) else { return Ok(None) };
        if workspace.is_value(limit) || workspace.functions.group(f).len() > 1 {
            return Ok(None);
        }
        let (sum, step, mut price) = (workspace.polynomial(limit)?, self.step(workspace, f)?, Int::ZERO);
        let results = self.sizes_of_parts(workspace, &[workspace.general_call(f)])?;
        let sizes = self.data_sizes(workspace, f)?;
        let allowing = |limit, slack: Int| workspace.tidy(workspace.add(limit, workspace.int(slack)));
        let steps = workspace.args(step.fact.left())[0];
        let is_plausible =
            |limit| workspace.survives_tests(workspace.provided(step.domain, workspace.le(steps, limit)));
        for result in results {
            let alike = sizes.iter().filter(|&&size| workspace.op(size) == workspace.op(result));
            let weights = alike.map(|&size| sum.coefficient(&[size]));
            let Some(weight) = weights.max().filter(|it| *it > Int::ZERO) else { continue };
            let less = workspace.sub(limit, workspace.mul(workspace.int(weight.clone()), result));
            if is_plausible(allowing(less, (&price + &weight) * 2)?)? {
                (limit, price) = (less, price + weight);
            }
        }
        for added in ADDED.into_iter().filter(|_| price > Int::ZERO) {
            let limit = allowing(limit, &price * added)?;
            if is_plausible(limit)?
                && let Some(bound) = self.prove_on_credit(workspace, &step, limit)?
            {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }

    fn prove_on_credit(&self, workspace: &Workspace, step: &Step, limit: Term) -> Result<Option<Bound>> {
        workspace.with_passing_lemmas(|| {
            for &f in workspace.functions.callees(step.f) {
                if let Some(Some(credit)) = self.credits.get(&f) {
                    workspace.learn_about(workspace.steps(f, &workspace.parameters(f)), credit.fact.clone());
                }
            }
            workspace.within(PROVING, || prove_limit(workspace, step, limit))
        })
    }
}
