//! Restates a function that behaves like a basic list operation in the form that the other derivations work with.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Notation, Type};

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
    let takes_list = workspace.program()[host].params().first().is_some_and(|&ty| element_of(workspace, ty).is_some());
    recognise(workspace, base, host, |types, _, element| match *types {
        [list] if list == element && takes_list => {
            &["[[], ..prelude::extensions([], a)]", "prelude::extensions([], a)"]
        }
        _ => &[],
    })
}

/// A branching recursion that passes `[]` for a list which it has just found empty passes that list instead, so that
/// every call is on suffixes.
pub fn with_matched_lists(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let lists = workspace.program()[host].params().iter().filter(|&&ty| element_of(workspace, ty).is_some()).count();
    if lists < 2 || workspace.definition(host)?.recursive_calls.len() < 3 {
        return Ok(None);
    }
    // Such calls would unfold for ever in a view.
    let params = workspace.named_parameters(host);
    let body = workspace.body_at(workspace.call(host, &params))?;
    let restated = matched(workspace, (host, &params), body, &[]);
    if restated == body {
        return Ok(None);
    }
    let mut draft = Draft::default();
    draft.replace(workspace, host, &params, restated);
    let step = format!("restating: {} passes its empty lists on", workspace.phrase(workspace.call(host, &params))?);
    draft.commit(workspace, base, step)
}

/// `empty` holds the parameters that the tests around the term have found empty.
fn matched(workspace: &Workspace, (host, params): (FuncId, &[Term]), term: Term, empty: &[Term]) -> Term {
    workspace.replace_with(term, |part| {
        if workspace.callee(part) == Some(host) {
            let is_same = |arg, param| empty.contains(&param) && matches!(workspace.op(arg), Op::Construct(_, 0));
            let args = workspace
                .args(part)
                .iter()
                .zip(params)
                .map(|(&arg, &param)| if is_same(arg, param) { param } else { arg })
                .collect::<Vec<_>>();
            return Some(workspace.call(host, &args));
        }
        let [test, then, otherwise] = workspace.as_ite(part)?;
        let (Op::Is(tag), &[list]) = (workspace.op(test), &*workspace.args(test)) else { return None };
        element_of(workspace, workspace.ty(list))?;
        let branch = |term, is_empty: bool| {
            matched(workspace, (host, params), term, &[empty, &[list][..usize::from(is_empty)]].concat())
        };
        Some(workspace.ite(test, branch(then, tag == 0), branch(otherwise, tag != 0)))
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
    let Some(element) = element_of(workspace, result) else { return Ok(None) };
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

pub fn element_of(workspace: &Workspace, list: Type) -> Option<Type> {
    let Type::Data(id) = list else { return None };
    let data = &workspace.program()[id];
    (data.notation == Notation::List).then(|| data.constructors[1].fields[0])
}
