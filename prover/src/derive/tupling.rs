//! Tupling: a recursion returns, beside its result, whatever would otherwise be computed again from the same part.
//!
//! This module does it for lists and trees, and `window` for integers.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::FuncId;

use super::lifting::source_of;
use super::summary::{Closure, Summary};
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// Summarises a recursive function, and those that it is mutually recursive with.
pub fn tuple(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    // A partner with the same parameters is just another component.
    let group = workspace.functions.group(host);
    let members: Vec<FuncId> = [host]
        .into_iter()
        .chain(group.iter().copied())
        .unique_by(|&f| workspace.program()[f].params().to_vec())
        .collect();
    let mut summaries = Vec::new();
    for &f in &members {
        let (params, Some(principal)) = (workspace.named_parameters(f), taken_apart(workspace, f)?) else {
            return Ok(None);
        };
        summaries.push(Summary { components: vec![workspace.call(f, &params)], params, principal });
    }
    let Some(closure) = Closure::of(workspace, summaries)?.filter(|closure| closure.pays(workspace)) else {
        return Ok(None);
    };
    let mut draft = Draft::default();
    let stems: Vec<String> = members.iter().map(|&f| workspace.stem(f).to_owned()).collect();
    let tuples = closure.draft(workspace, &mut draft, &stems)?;
    tuples.iter().for_each(|tuple| tuple.replace_first(workspace, &mut draft));
    let richest = tuples.iter().max_by_key(|tuple| tuple.components.len()).expect("a group has a member");
    let kind = if closure.is_lifted() { "lifting" } else { "tupling" };
    draft.commit(workspace, base, format!("{kind}: {} together", richest.listed(workspace)?))
}

/// The position of the list or tree whose parts a function recurses on.
fn taken_apart(workspace: &Workspace, f: FuncId) -> Result<Option<usize>> {
    let (params, gated) = (workspace.parameters(f), workspace.gated_positions(f)?);
    let args: Vec<Term> =
        workspace.definition(f)?.recursive_calls.iter().flat_map(|&call| workspace.args(call).to_vec()).collect();
    Ok((0..params.len()).find(|&index| {
        let is_part = |&arg: &Term| arg != params[index] && workspace.selected_from(arg) == Some(params[index]);
        workspace.functions.is_inductive(workspace.ty(params[index])) && (args.iter().any(is_part) || gated == [index])
    }))
}

/// Summarises a pipeline over one list or tree that has a loop inside a loop, such as an aggregate over its segments.
pub fn lift(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    let mut pipelines = Vec::new();
    workspace.replace_with(body, |part| {
        let is_pipeline =
            workspace.is_loop(part) && workspace.is_flat(workspace.ty(part)) && !workspace.recurses(host, part);
        pipelines.extend(is_pipeline.then_some(part));
        is_pipeline.then_some(part)
    });
    for pipeline in pipelines.into_iter().filter(|&pipeline| nests_loops(workspace, pipeline)).collect::<Vec<_>>() {
        let Some(input) = source_of(workspace, pipeline, &|term| !workspace.is_loop(term))? else { continue };
        let mut inputs = vec![input];
        workspace.replace_with(pipeline, |part| {
            let is_input = part == input || workspace.is_variable(part) || matches!(workspace.op(part), Op::Field(..));
            inputs.extend((is_input && part != input).then_some(part));
            is_input.then_some(part)
        });
        let variables: Vec<Term> =
            inputs.iter().map(|&input| workspace.named_variable(&workspace.gist(input), workspace.ty(input))).collect();
        let root =
            workspace.replace(pipeline, &inputs.iter().copied().zip(variables.iter().copied()).collect::<Vec<_>>());
        let summary = Summary { params: variables, principal: 0, components: vec![root] };
        let Some(closure) =
            Closure::of(workspace, vec![summary])?.filter(|closure| closure.pays(workspace) && !closure.has_leftovers)
        else {
            continue;
        };
        let mut draft = Draft::default();
        let stem = workspace.stem(host).to_owned();
        let tuple = closure.draft(workspace, &mut draft, &[stem])?.remove(0);
        let body = if workspace.recurses(host, body) { body } else { workspace.pruned(body)? };
        draft.replace(
            workspace,
            host,
            &params,
            workspace.replace(body, &[(pipeline, tuple.part(workspace, &inputs, 0))]),
        );
        if let Some(version) =
            draft.commit(workspace, base, format!("lifting: {} together", tuple.listed(workspace)?))?
        {
            return Ok(Some(version));
        }
    }
    Ok(None)
}

/// Whether a term calls a recursive function that calls another.
pub fn nests_loops(workspace: &Workspace, term: Term) -> bool {
    let functions = &workspace.functions;
    let called: Vec<FuncId> =
        workspace.subterms(&[term]).into_iter().filter_map(|part| workspace.callee(part)).collect();
    let has_inner = |f: FuncId| {
        functions.callees(f).iter().any(|&callee| functions.loops(callee) && !functions.group(f).contains(&callee))
    };
    functions.reachable(&called).into_iter().any(|f| functions.is_recursive(f) && has_inner(f))
}
