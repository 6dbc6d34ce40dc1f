//! Cells, and what stands in them where the original has no value.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{OrRefuse, Result};
use specc_program::Workspace;
use specc_vm::Type;

/// What stands where no call ever looks.
pub fn blank(workspace: &Workspace, ty: Type) -> Result<Term> {
    workspace.default_value(ty).or_refuse("its table would hold values of an opaque type")
}

/// The value where the conditions hold, and a blank elsewhere.
pub fn guarded(workspace: &Workspace, conditions: &[Term], value: Term) -> Result<Term> {
    let Some((&first, rest)) = conditions.split_first() else { return Ok(value) };
    let blank = blank(workspace, workspace.ty(value))?;
    // A test of a constructor becomes a `match`, which names the fields for all that follows.
    let is_match = |test| matches!(workspace.op(test), Op::Is(_));
    Ok(match workspace.as_negation(first) {
        Some(test) if is_match(test) => workspace.ite(test, blank, guarded(workspace, rest, value)?),
        _ if is_match(first) => workspace.ite(first, guarded(workspace, rest, value)?, blank),
        _ => workspace.ite(workspace.all(conditions), value, blank),
    })
}

/// A cell that holds one value for each part.
pub fn cell_of(workspace: &mut Workspace, values: &[Term]) -> Result<Term> {
    if let [only] = *values {
        return Ok(only);
    }
    let id = workspace.tuple_type(&values.iter().map(|&value| workspace.ty(value)).collect_vec())?;
    Ok(workspace.apply(Op::Construct(id, 0), values))
}

/// The tests under which each field that a term selects is there.
pub fn selection_tests(workspace: &Workspace, term: Term) -> Vec<Term> {
    let test = |field: Term| match (workspace.op(field), workspace.args(field)[0]) {
        (_, subject) if workspace.is_list(workspace.ty(subject)) => workspace.not(workspace.is_none(subject)),
        (Op::Field(tag, _), subject) => workspace.apply(Op::Is(tag), &[subject]),
        _ => unreachable!("it is a selection"),
    };
    let selections = workspace.subterms_where(&[term], |part| workspace.is_partial_selection(part));
    selections.into_iter().map(test).unique().collect()
}
