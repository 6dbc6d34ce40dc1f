//! A recursion that returns its list in order is replaced by a merge sort.
//!
//! For integers that is the library's. Both lists are shown to be in order and to have the same elements, and there is only one such list.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use super::contracts::Contracts;
use super::merging::MergeSort;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Draft, Laws, Version, Workspace};
use crate::testing::Scale;

pub fn recognise_sort(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let gives_list = |&f: &FuncId| workspace.is_list(workspace.program()[f].result);
    if !workspace.functions.callees(host).iter().any(gives_list) {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let own = workspace.call(host, &params);
    let calls = workspace.subterms_where(&[body], |call| {
        workspace.is_loop(call)
            && !workspace.recurses(host, call)
            && !workspace.is_library_algorithm_call(call)
            && !workspace.callee(call).is_some_and(|f| workspace.has_hint(f))
    });
    for call in workspace.is_loop(own).then_some(own).into_iter().chain(calls.into_iter().rev()) {
        let ty = workspace.ty(call);
        let lists = workspace.args(call).iter().copied().filter(|&arg| workspace.ty(arg) == ty).unique().collect_vec();
        for list in lists.into_iter().filter(|&list| !workspace.is_value(list)).collect_vec() {
            let input = workspace.named_variable(&workspace.gist(list), ty);
            let general = workspace.replace(call, &[(list, input)]);
            if !workspace.is_list(ty) || workspace.variables(&[general]) != [input] {
                continue;
            }
            let Some((sorted, same)) = faster_sort(workspace, general, input)? else { continue };
            let step = format!("ordering: {} is {}", workspace.phrase(general)?, workspace.phrase(sorted)?);
            let Some(same) = same else {
                workspace.note_unproved(&step, workspace.eq(general, sorted))?;
                continue;
            };
            let mut draft = Draft::default();
            draft.claim(vec![same.left()]);
            workspace.remember(&same)?;
            let sorted = workspace.replace(sorted, &[(input, list)]);
            let body = if call == own { sorted } else { workspace.replace(body, &[(call, sorted)]) };
            draft.replace(workspace, host, &params, body);
            return draft.commit(workspace, base, step);
        }
    }
    Ok(None)
}

/// A sort that agrees with the call on tests, and the proof of that if one is found.
fn faster_sort(workspace: &mut Workspace, call: Term, input: Term) -> Result<Option<(Term, Option<Fact>)>> {
    if workspace.element_of(workspace.ty(input)) == Some(Type::Int)
        && let Some(is_ascending) = direction(workspace, call, input)?
    {
        let text = if is_ascending { "prelude::sort(a)" } else { "prelude::reverse(prelude::sort(a))" };
        let sorted = workspace.expression(text, &[input], workspace.ty(input))?;
        return Ok(Some((sorted, prove_same(workspace, call, sorted, is_ascending)?)));
    }
    let Some(sort) = MergeSort::like(workspace, call, input)? else { return Ok(None) };
    Ok(Some((sort.sorted, sort.prove_same(workspace, call)?)))
}

/// Whether tests show the call to sort its input upwards, or downwards.
fn direction(workspace: &Workspace, call: Term, input: Term) -> Result<Option<bool>> {
    let mut possible = vec![true, false];
    for mut sample in workspace.samples(&[call], Scale::SMALL).take(60) {
        let mut elements = |list| -> Result<Option<Vec<_>>> {
            let cells = std::iter::successors(workspace.evaluate(list, &mut sample)?, |cell| {
                cell.as_data()?.fields().get(1).cloned()
            });
            Ok(Some(cells.filter_map(|cell| cell.as_data()?.fields().first()?.as_int().cloned()).collect()))
        };
        let (Some(given), Some(returned)) = (elements(input)?, elements(call)?) else { continue };
        let ascending = given.into_iter().sorted().collect_vec();
        possible.retain(|&up| if up { returned == ascending } else { returned.iter().eq(ascending.iter().rev()) });
        if possible.is_empty() {
            break;
        }
    }
    Ok(possible.pop())
}

fn prove_same(workspace: &mut Workspace, call: Term, sorted: Term, is_ascending: bool) -> Result<Option<Fact>> {
    let laws = Laws::load(workspace, specc_stdlib::laws::SORTING)?;
    let mut contracts = Contracts::new(workspace, &laws, workspace.ty(call), is_ascending)?;
    let workspace = &*workspace;
    workspace.with_passing_lemmas(|| {
        laws.learn(workspace, &["fewer_ahead_of_earlier", "appending_keeps_elements", "reversing_keeps_elements"])?;
        laws.learn(workspace, &["merging_keeps_elements", "dealing_keeps_elements", "sorting_keeps_elements"])?;
        laws.learn(workspace, &["merging_keeps_order", "sorting_gives_order"])?;
        if !is_ascending {
            laws.learn(workspace, &["reversing_onto_turns_order"])?;
        }
        let unique = laws.instance(workspace, "order_is_unique", &[call, sorted, workspace.bool(is_ascending)])?;
        let called = workspace.subterms(&[call]).into_iter().filter_map(|part| workspace.callee(part)).collect_vec();
        for f in workspace.functions.reachable(&called) {
            contracts.learn_about(workspace, f)?;
        }
        let facts = [vec![unique], contracts.settling(workspace, call, workspace.variables(&[call])[0])?].concat();
        workspace.prove_from(facts, workspace.eq(call, sorted))
    })
}
