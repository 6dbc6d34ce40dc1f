//! Bounds the result of a recursion that shares out its input through helpers, as a merge sort does.
//!
//! Left to itself the automation would unfold the helpers and appeal to the hypothesis before it knows the branch. Here
//! the function is unfolded once, its own tests come first, and the helpers are known only by what they do to sizes.

use specc_kernel::Term;
use specc_logic::{Fact, OrRefuse, Result};
use specc_program::Workspace;
use specc_solver::{Effort, Induction};
use specc_vm::FuncId;

use crate::Case;

/// Proves a claim about a function's result on its domain, by induction on a size of its arguments.
pub fn prove_by_sharing(workspace: &Workspace, f: FuncId, claim: Term, size: Term) -> Result<Option<Fact>> {
    let Some(halting) = workspace.halting(f)? else { return Ok(None) };
    let (call, domain) = (workspace.general_call(f), halting.domain);
    let equation = workspace.cut(halting.fact.clone(), workspace.equation_of(call)?)?;
    let prove = || {
        let induction = Induction::on(workspace, workspace.provided(domain, claim), vec![size]);
        let mut sharing = Sharing { workspace, f, domain, claim, induction };
        let step = sharing.follow(Case::within(workspace, domain)?, equation)?;
        sharing.induction.conclude(workspace.provided_that(domain, step)?).map(Some)
    };
    let prove = || workspace.with_helpers_measured(f, size, || workspace.with_sealed(&[call], prove));
    workspace.within(Effort::NORMAL.ticks, prove)
}

struct Sharing<'w> {
    workspace: &'w Workspace<'w>,
    f: FuncId,
    domain: Term,
    claim: Term,
    induction: Induction<'w>,
}

impl Sharing<'_> {
    /// From `call = value` to the claim, on each branch of the value.
    fn follow(&mut self, mut case: Case, equation: Fact) -> Result<Fact> {
        let (workspace, f, value) = (self.workspace, self.f, equation.right());
        if let Some([test, ..]) = workspace.as_ite(value).filter(|_| case.absurd().is_none()) {
            let mut branch = |holds| {
                let decided = workspace.assume((test, holds))?;
                self.follow(case.knowing(vec![decided.clone()])?, workspace.taking(equation.clone(), decided)?)
            };
            return workspace.by_cases(test, branch(true)?, branch(false)?);
        }
        let mut granted = Vec::new();
        for call in workspace.subterms_where(&[value], |part| workspace.callee(part) == Some(f)) {
            let binding = workspace.binding(f, &workspace.args(call));
            granted.extend(case.appeal(&mut self.induction, self.domain, &binding)?);
        }
        let unfolded = workspace.rewrite_everywhere(self.claim, &[equation])?;
        let mut case = case.knowing(granted)?;
        let fact = case.show(unfolded.term)?.or_refuse("the size of a result is not shown")?;
        case.shapes().discharge(workspace, &workspace.proof_of(workspace.chain(unfolded, fact.into())?)?)
    }
}
