//! Restates a function that behaves like a basic list operation in the form that the other derivations work with.

use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// Appending in any guise, whose laws are known.
pub fn as_append(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    recognise(workspace, base, host, |types, list, element| match *types {
        [a] if a == list => &["a"],
        [a, b] if a == list && b == list => &["a ++ b", "b ++ a"],
        [a, b] if a == list && b == element => &["a ++ [b]"],
        [a, b] if a == element && b == list => &["b ++ [a]"],
        _ => &[],
    })
}

/// Prefixes, each grown from the one before, so that a loop over them can keep running values.
pub fn as_extensions(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let takes_list = workspace.program()[host].params().first().is_some_and(|&ty| workspace.is_list(ty));
    recognise(workspace, base, host, |types, _, element| match *types {
        [list] if list == element && takes_list => {
            &["[[], ..prelude::extensions([], a)]", "prelude::extensions([], a)"]
        }
        _ => &[],
    })
}

/// `forms` suggests restatements, given the types of the parameters, the result and its elements.
fn recognise(
    workspace: &mut Workspace,
    base: &Version,
    host: FuncId,
    forms: impl Fn(&[Type], Type, Type) -> &'static [&'static str],
) -> Result<Option<Version>> {
    let (params, result) = (workspace.named_parameters(host), workspace.program()[host].result);
    let Some(element) = workspace.element_of(result) else { return Ok(None) };
    let types: Vec<Type> = params.iter().map(|&param| workspace.ty(param)).collect();
    let call = workspace.call(host, &params);
    for form in forms(&types, result, element) {
        let restated: Term = workspace.expression(form, &params, result)?;
        if workspace.subterms(&[restated]).iter().any(|&part| workspace.callee(part) == Some(host)) {
            break;
        }
        if workspace.survives_tests(workspace.eq(call, restated))? {
            let mut draft = Draft::default();
            draft.claim(vec![workspace.eq(call, restated)]);
            draft.replace(workspace, host, &params, restated);
            return draft.commit(
                workspace,
                base,
                format!("restating: {} is {}", workspace.phrase(call)?, workspace.phrase(restated)?),
            );
        }
    }
    Ok(None)
}
