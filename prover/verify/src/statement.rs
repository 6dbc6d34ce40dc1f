//! Puts the proofs of its parts together into that of a claim, as the kernel states it.

use specc_kernel::{Claim, Op, Term};
use specc_logic::{Fact, Result};
use specc_program::Workspace;
use specc_solver::Effort;

/// Proves the statement of a claim. `facts` prove its parts other than halting, assuming the domain.
pub fn prove_claim(workspace: &Workspace, claim: &Claim, facts: Vec<Fact>) -> Result<Option<Fact>> {
    let (Claim::Speedup { spec: subject, .. } | Claim::Within { spec: subject, .. } | Claim::Lemma { body: subject }) =
        *claim;
    let (statement, domain) = (workspace.statement(claim)?, workspace.domain(subject));
    let Some(domain) = domain else { return prove_parts(workspace, statement, workspace.bool(true), &facts) };
    let body = workspace.args(workspace.args(statement)[1])[1];
    let Some(body) = prove_parts(workspace, body, domain, &facts)? else { return Ok(None) };
    let [checkable, inside, _] = workspace.operands(domain);
    let Some(checkable) = workspace.prove(checkable, Effort::NORMAL)? else { return Ok(None) };
    let body = workspace.cut(workspace.conjoin(checkable.clone(), workspace.assume((inside, true))?)?, body)?;
    workspace.conjoin(checkable, workspace.as_implied_by(inside, body)?).map(Some)
}

fn prove_parts(workspace: &Workspace, formula: Term, domain: Term, facts: &[Fact]) -> Result<Option<Fact>> {
    match (facts.iter().find(|fact| fact.left() == formula), workspace.op(formula), workspace.as_ite(formula)) {
        (Some(fact), ..) => Ok(Some(fact.clone())),
        (_, Op::Halts(f), _) => workspace.halts_on(f, domain),
        (_, _, Some([first, rest, _])) => {
            let parts = prove_parts(workspace, first, domain, facts)?.zip(prove_parts(workspace, rest, domain, facts)?);
            parts.map(|(first, rest)| workspace.conjoin(first, rest)).transpose()
        }
        _ => Ok(None),
    }
}
