//! Indexing: a loop that searches a list by an integer key at every turn asks a search tree instead.

mod keys;
mod prefix_sums;
mod question;
mod search_tree;
mod seen_set;

use specc_kernel::{Op, Term};
use specc_program::Workspace;
use specc_vm::FuncId;

pub use prefix_sums::PrefixSums;
pub use search_tree::TreeIndexing;
pub use seen_set::SeenSet;

const SEARCH: &str = "a loop that searches a list at every turn";

/// The passes over lists on the way to a recursive call. No index helps with a list inside an element.
fn searches(workspace: &Workspace, host: FuncId, body: Term) -> Vec<Term> {
    let is_inner = |list| {
        workspace.selected_from(list).is_some() && workspace.any_subterm(list, |it| workspace.op(it) == Op::Field(1, 0))
    };
    workspace.subterms_where(&turns(workspace, host, body), |part| {
        let is_other_loop = workspace.is_loop(part) && workspace.callee(part) != Some(host);
        is_other_loop
            && !workspace.is_library_algorithm_call(part)
            && workspace.args(part).iter().any(|&arg| workspace.is_list(workspace.ty(arg)) && !is_inner(arg))
    })
}

/// The parts of a body that are evaluated on the way to a recursive call.
fn turns(workspace: &Workspace, host: FuncId, body: Term) -> Vec<Term> {
    match workspace.as_ite(body) {
        _ if !workspace.recurses(host, body) => Vec::new(),
        Some([test, then, otherwise]) if workspace.weight(body).size < 1_000 && !workspace.recurses(host, test) => {
            [vec![test], turns(workspace, host, then), turns(workspace, host, otherwise)].concat()
        }
        _ => vec![body],
    }
}
