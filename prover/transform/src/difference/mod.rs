//! Incremental computation: a loop updates what it knew one turn earlier, and does not work it out anew.

mod cursors;
mod finite_differencing;
mod scans;
mod two_pointers;

use specc_kernel::Term;
use specc_program::Workspace;

pub use cursors::CursorIntroduction;
pub use finite_differencing::FiniteDifferencing;
pub use two_pointers::TwoPointers;

/// A list without its first element, if it has one.
fn rest_of(workspace: &Workspace, list: Term) -> Term {
    workspace.ite(workspace.is_none(list), workspace.empty_list(workspace.ty(list)), workspace.field(1, 1, list))
}
