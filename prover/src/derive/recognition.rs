//! Restates a function that behaves like a basic list operation in the form that the other derivations work with.

use specc_kernel::Term;
use specc_vm::{FuncId, Notation, Type};

use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn recognise(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (params, result) = (workspace.named_parameters(host), workspace.program()[host].result);
    let Some(element) = element_of(workspace, result) else { return Ok(None) };
    let types: Vec<Type> = params.iter().map(|&param| workspace.ty(param)).collect();
    let forms: &[&str] = match types[..] {
        [a, b] if a == result && b == result => &["a ++ b", "b ++ a"],
        [a, b] if a == result && b == element => &["a ++ [b]"],
        [a, b] if a == element && b == result => &["b ++ [a]"],
        [a] if a == element && element_of(workspace, a).is_some() => {
            &["[[], ..prelude::extensions([], a)]", "prelude::extensions([], a)"]
        }
        _ => &[],
    };
    let call = workspace.call(host, &params);
    for form in forms {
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

pub fn element_of(workspace: &Workspace, list: Type) -> Option<Type> {
    let Type::Data(id) = list else { return None };
    let data = &workspace.program()[id];
    (data.notation == Notation::List).then(|| data.constructors[1].fields[0])
}
