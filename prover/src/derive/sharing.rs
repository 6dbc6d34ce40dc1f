//! A recursion that makes the same call twice makes it once.

use specc_kernel::{Op, Term};
use specc_vm::FuncId;

use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn share(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let steps = workspace.equations(host)?.steps;
    let is_recursive_call =
        |term| matches!(workspace.op(term), Op::Steps(f) if workspace.functions.group(host).contains(&f));
    let calls = workspace.subterms_where(&[steps], is_recursive_call);
    let Some(&repeated) = calls.iter().find(|&&call| most_occurrences(workspace, steps, call) > 1) else {
        return Ok(None);
    };
    // Terms are shared, so writing the body out anew is all it takes.
    let params = workspace.named_parameters(host);
    let mut draft = Draft::default();
    draft.replace(workspace, host, &params, workspace.body_at(workspace.call(host, &params))?);
    let callee = workspace.subject(repeated).expect("it is a call");
    draft.commit(workspace, base, format!("sharing: a repeated call of {} is made once", workspace.stem(callee)))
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
