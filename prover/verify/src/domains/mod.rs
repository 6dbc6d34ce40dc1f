//! Carries a spec's `requires` over to the functions that it calls, so that they can be proved to halt.

mod elements;
mod gauges;
mod members;
mod promises;

use specc_kernel::Term;
use specc_logic::{Fact, Result};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::FuncId;

pub use elements::learn_signs_of_elements;
pub use gauges::learn_gauges;
pub use promises::infer_domains;

/// The conjuncts of a function's `requires`, simplified.
fn conditions_of(workspace: &Workspace, f: FuncId) -> Result<Vec<Term>> {
    Ok(workspace.conjuncts(workspace.simplified(workspace.declared_domain(f))?))
}

/// A term about a single variable, said of a value of the same type.
fn said_of(workspace: &Workspace, term: Term, value: Term) -> Option<Term> {
    let [variable] = workspace.variables(&[term])[..] else { return None };
    (workspace.ty(variable) == workspace.ty(value)).then(|| workspace.replace(term, &[(variable, value)]))
}

/// Proves a law by induction along a call, if it passes its tests.
fn prove_along(workspace: &Workspace, law: Term, call: Term) -> Result<Option<Fact>> {
    let is_plausible = workspace.survives_tests(law)?;
    if is_plausible { workspace.prove_following(law, call, Vec::new(), Effort::QUICK) } else { Ok(None) }
}
