//! Restates a function that behaves like a basic list operation in the form that the other derivations work with.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::unfolder::Unfolder;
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

/// A recursion that tests `xs == []` and goes on with `drop(xs, 1)` matches on its list instead.
pub fn as_matching(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 || workspace.definition(host)?.is_structural {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    for &xs in params.iter().filter(|&&param| workspace.is_list(workspace.ty(param))) {
        let fields = [0, 1].map(|index| workspace.field(1, index, xs));
        let on = |term, list| Unfolder::thorough(workspace).normalise(workspace.replace(term, &[(xs, list)]));
        let step = workspace.transform(workspace.knowing(xs, 1, body)?, |part| {
            if !matches!(workspace.op(part), Op::Value(_) | Op::Le | Op::Eq) || workspace.variables(&[part]) != [xs] {
                return Ok(workspace.computed(part));
            }
            let plain = on(part, workspace.cons(fields[0], fields[1]))?;
            Ok(if fields.contains(&plain) || workspace.is_value(plain) { plain } else { part })
        })?;
        let calls = workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(host));
        if calls.is_empty() || workspace.walked_list(&params, &calls) != Some(xs) {
            continue;
        }
        // The calls stay folded, so that one which is still made on the empty list shows.
        let (own, empty) = (workspace.call(host, &params), workspace.empty_list(workspace.ty(xs)));
        let done = workspace
            .with_sealed(&[own], || Unfolder::cautious(workspace).normalise(workspace.replace(body, &[(xs, empty)])))?;
        if workspace.recurses(host, done) {
            continue;
        }
        let mut draft = Draft::default();
        draft.replace(workspace, host, &params, workspace.ite(workspace.is_none(xs), done, step));
        let step = format!("restating: {} matches on its list", workspace.phrase(own)?);
        return draft.commit(workspace, base, step);
    }
    Ok(None)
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
