//! Reads a chain of calls, each of which works through what the one before it returns.

use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Workspace;

/// Whether a term is a loop whose result has a bounded size, such as a sum.
pub fn is_aggregate(workspace: &Workspace, term: Term) -> bool {
    workspace.is_loop(term) && workspace.is_flat(workspace.ty(term))
}

/// The position of the list or tree that a loop works through.
fn walked_position(workspace: &Workspace, call: Term) -> Result<Option<usize>> {
    let is_container = |&index: &usize| workspace.functions.is_inductive(workspace.ty(workspace.args(call)[index]));
    let gated = if workspace.is_loop(call) { workspace.gated_positions(workspace.called(call))? } else { Vec::new() };
    Ok(gated.into_iter().find(is_container))
}

/// The container that a chain of calls works its way through: the outermost argument along it that is `is_source`.
pub fn source_of(workspace: &Workspace, call: Term, is_source: &dyn Fn(Term) -> bool) -> Result<Option<Term>> {
    match walked_position(workspace, call)?.map(|position| workspace.args(call)[position]) {
        Some(arg) if !is_source(arg) => source_of(workspace, arg, is_source),
        source => Ok(source),
    }
}

/// The call with another container at the end of its chain. Other uses of the old one stay.
pub fn with_source(workspace: &Workspace, call: Term, source: Term, other: Term) -> Result<Term> {
    if call == source {
        return Ok(other);
    }
    let position = walked_position(workspace, call)?.expect("the chain leads to the source");
    Ok(workspace.with_argument(call, position, with_source(workspace, workspace.args(call)[position], source, other)?))
}

/// Whether a term calls a recursive function that calls another.
pub fn nests_loops(workspace: &Workspace, term: Term) -> bool {
    let functions = &workspace.functions;
    let is_inner_loop = |f, callee| functions.loops(callee) && !functions.group(f).contains(&callee);
    let has_inner = |f| functions.callees(f).iter().any(|&callee| is_inner_loop(f, callee));
    functions.reachable(&workspace.functions_in(term)).into_iter().any(|f| functions.is_recursive(f) && has_inner(f))
}
