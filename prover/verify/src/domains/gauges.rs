//! Lets a `requires` that checks a value against its own measure, as `is_full(t, depth(t))` does, carry over to parts.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Workspace;
use specc_vm::{FuncId, Type};

use super::{conditions_of, prove_along};

/// Learns that a value passes such a check with no other number than its measure.
pub fn learn_gauges(workspace: &Workspace, entry: FuncId) -> Result<()> {
    let functions = &workspace.functions;
    let loops = |roots: &[FuncId]| functions.reachable(roots).into_iter().filter(|&f| functions.is_recursive(f));
    for f in loops(&[entry]) {
        if workspace.domain(f).is_some_and(|domain| loops(&workspace.functions_in(domain)).count() > 1) {
            let mut checks = conditions_of(workspace, f)?.into_iter().filter(|&it| workspace.callee(it).is_some());
            checks.try_for_each(|check| learn_gauge(workspace, check))?;
        }
    }
    Ok(())
}

fn learn_gauge(workspace: &Workspace, check: Term) -> Result<()> {
    let args = workspace.args(check);
    let Ok(&measure) = args.iter().filter(|&&arg| !workspace.is_variable(arg)).exactly_one() else { return Ok(()) };
    if workspace.ty(measure) != Type::Int || !workspace.variables(&[measure]).iter().all(|it| args.contains(it)) {
        return Ok(());
    }
    let number = workspace.fresh(Type::Int);
    let general = workspace.replace(check, &[(measure, number)]);
    let law = workspace.implies(general, workspace.eq(measure, number));
    if let Some(fact) = prove_along(workspace, law, general)? {
        workspace.learn_about(general, fact);
    }
    Ok(())
}
