//! Common subexpression elimination: a recursion that makes the same call twice makes it once.
//!
//! ```text
//! before  f(n) = if n <= 0 { 1 } else { f(n - 1) * f(n - 1) % 7 }
//! after   f(n) = if n <= 0 { 1 } else { let a = f(n - 1); a * a % 7 }
//! ```
//!
//! The calls must be on one path, and have the very same arguments.

use specc_kernel::{Op, Term};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Version, Workspace};
use specc_vm::FuncId;

use crate::Transformation;

pub struct CommonSubexpressions;

impl Transformation for CommonSubexpressions {
    const NAME: &str = "common subexpression elimination";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (steps, group) = (workspace.equations(host)?.steps, workspace.functions.group(host));
        let recurses = |term| matches!(workspace.op(term), Op::Steps(f) if group.contains(&f));
        let is_repeated = |&call: &Term| most_occurrences(workspace, steps, call) > 1;
        let repeated = workspace.subterms_where(&[steps], recurses).into_iter().find(is_repeated);
        let callee = repeated.and_then(|call| workspace.subject(call)).ok_or(Needs("a call that is made twice"))?;
        // Terms are shared, so writing the body out anew is all it takes.
        let (mut draft, params) = (Draft::default(), workspace.named_parameters(host));
        draft.replace(workspace, host, &params, workspace.body_at(workspace.call(host, &params))?);
        let step = format!("common subexpressions: a repeated call of {} is made once", workspace.stem(callee));
        draft.commit(workspace, base, step)
    }
}

/// How often a step count has this summand, on the path that has it most.
fn most_occurrences(workspace: &Workspace, steps: Term, summand: Term) -> u32 {
    let mut counts = rustc_hash::FxHashMap::<Term, u32>::default();
    for term in workspace.subterms(&[steps]) {
        let count = match (workspace.op(term), &*workspace.args(term)) {
            (Op::Ite, [_, a, b]) => counts[a].max(counts[b]),
            (Op::Arith(_), [a, b]) => counts[a].saturating_add(counts[b]),
            _ => u32::from(term == summand),
        };
        counts.insert(term, count);
    }
    counts[&steps]
}
