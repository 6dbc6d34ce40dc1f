//! Carries what a `requires` says of a whole list over to the elements that are read from it by index.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

use super::{conditions_of, said_of};

/// Learns the signs of the elements that a recursion reads by index and then passes to itself.
pub fn learn_signs_of_elements(workspace: &mut Workspace, entry: FuncId) -> Result<()> {
    let functions = workspace.functions.reachable(&[entry]);
    let mut reads = Vec::new();
    for &f in functions.iter().filter(|&&f| workspace.functions.is_recursive(f)) {
        let parts = workspace.subterms(&workspace.definition(f)?.recursive_calls);
        let called = parts.into_iter().filter_map(|part| workspace.callee(part));
        let helpers = called.filter(|g| !workspace.functions.group(f).contains(g)).collect_vec();
        reads.extend(workspace.functions.reachable(&helpers).into_iter().filter_map(|g| as_read(workspace, g)));
    }
    let guarded = functions.into_iter().filter(|&f| workspace.domain(f).is_some()).collect_vec();
    for (read, list, index) in reads.into_iter().unique() {
        for &f in &guarded {
            for condition in conditions_of(workspace, f)? {
                if let Some(condition) = said_of(workspace, condition, list) {
                    learn_signs(workspace, condition, read, list, index)?;
                }
            }
        }
    }
    Ok(())
}

/// The call, its list and its index, if the function is shaped like `nth`.
fn as_read(workspace: &Workspace, f: FuncId) -> Option<(Term, Term, Term)> {
    let (params, result) = (workspace.parameters(f), workspace.program()[f].result);
    let list = params.iter().copied().find(|&param| workspace.element_of(workspace.ty(param)) == Some(result))?;
    let definition = workspace.definition(f).ok()?;
    let counts = |&(&param, &varies): &(&Term, &bool)| varies && workspace.ty(param) == Type::Int;
    let (&index, _) = params.iter().zip(&definition.varies).find(counts)?;
    (workspace.functions.is_recursive(f) && params.len() <= 3).then(|| (workspace.call(f, &params), list, index))
}

fn learn_signs(workspace: &mut Workspace, condition: Term, read: Term, list: Term, index: Term) -> Result<()> {
    let length = workspace.expression("prelude::len(a)", &[list], Type::Int)?;
    let inside = [condition, workspace.le(workspace.int(0), index), workspace.lt(index, length)];
    for number in workspace.record_parts(read).into_iter().filter(|&part| workspace.ty(part) == Type::Int) {
        for floor in [1, 0] {
            let law = workspace.implies(workspace.all(&inside), workspace.le(workspace.int(floor), number));
            if let Some(law) = workspace.prove_if_plausible(law, Effort::QUICK)? {
                workspace.learn(&law)?;
                break;
            }
        }
    }
    Ok(())
}
