//! Merge sorting, by algorithm recognition: a call that tests show to sort its list is replaced by a merge sort.
//!
//! ```text
//! before  f([x, ..rest]) = f([y for y in rest if y < x]) ++ [x] ++ f([y for y in rest if y >= x])
//! after   f(xs) = sort(xs)
//! ```
//!
//! The call may depend on nothing but the list. For integers the sort is the library's: both lists are shown to be in
//! order and to have the same elements, and there is only one such list. Other items need an insertion or a quick sort.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Fact, Result, Scale};
use specc_program::Decline::Needs;
use specc_program::{Draft, Laws, Outcome, Version, Workspace};
use specc_vm::{FuncId, Type};

use super::SORT;
use super::contracts::Contracts;
use super::merging::MergeSort;
use crate::Transformation;

pub struct MergeSorting;

impl Transformation for MergeSorting {
    const NAME: &str = "merge sorting";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let gives_list = |&f: &FuncId| workspace.is_list(workspace.program()[f].result);
        Needs(SORT).unless(workspace.functions.callees(host).iter().any(gives_list))?;
        let (params, body) = workspace.view(host)?;
        let own = workspace.call(host, &params);
        let calls = workspace.subterms_where(&[body], |call| {
            workspace.is_loop(call)
                && !workspace.recurses(host, call)
                && !workspace.is_library_algorithm_call(call)
                && !workspace.has_hint(workspace.called(call))
        });
        let calls = workspace.is_loop(own).then_some(own).into_iter().chain(calls.into_iter().rev());
        let options = calls.flat_map(|call| workspace.args(call).iter().map(|&arg| (call, arg)).unique().collect_vec());
        let (body, same, step) = Needs(SORT).unless_any(options.collect_vec(), |(call, list)| {
            let ty = workspace.ty(call);
            Needs(SORT).unless(workspace.is_list(ty) && workspace.ty(list) == ty && !workspace.is_value(list))?;
            let input = workspace.named_variable(&workspace.gist(list), ty);
            let general = workspace.replace(call, &[(list, input)]);
            Needs(SORT).unless(workspace.variables(&[general]) == [input])?;
            let (sorted, same) = faster_sort(workspace, general, input)?;
            let step = format!("merge sorting: {} is {}", workspace.phrase(general)?, workspace.phrase(sorted)?);
            let same = same.ok_or_else(|| workspace.not_proved(&step, workspace.eq(general, sorted)))?;
            let sorted = workspace.replace(sorted, &[(input, list)]);
            Ok((if call == own { sorted } else { workspace.replace(body, &[(call, sorted)]) }, same, step))
        })?;
        let mut draft = Draft::default();
        draft.claim(vec![same.left()]);
        workspace.remember(&same)?;
        draft.replace(workspace, host, &params, body);
        draft.commit(workspace, base, step)
    }
}

/// A sort that agrees with the call on tests, and the proof of that if one is found.
fn faster_sort(workspace: &mut Workspace, call: Term, input: Term) -> Outcome<(Term, Option<Fact>)> {
    if workspace.element_of(workspace.ty(input)) == Some(Type::Int)
        && let Some(is_ascending) = direction(workspace, call, input)?
    {
        let text = if is_ascending { "prelude::sort(a)" } else { "prelude::reverse(prelude::sort(a))" };
        let sorted = workspace.expression(text, &[input], workspace.ty(input))?;
        return Ok((sorted, prove_same(workspace, call, sorted, is_ascending)?));
    }
    let sort = MergeSort::like(workspace, call, input)?;
    Ok((sort.sorted, sort.prove_same(workspace, call)?))
}

/// Whether tests show the call to sort its input upwards, or downwards.
fn direction(workspace: &Workspace, call: Term, input: Term) -> Result<Option<bool>> {
    let mut possible = vec![true, false];
    for mut sample in workspace.samples(&[call], Scale::SMALL).take(60) {
        let mut elements = |list| -> Result<Vec<_>> {
            let first = workspace.evaluate(list, &mut sample)?;
            let cells = std::iter::successors(first, |cell| cell.as_data()?.fields().get(1).cloned());
            Ok(cells.filter_map(|cell| cell.as_data()?.fields().first()?.as_int().cloned()).collect())
        };
        let (given, returned) = (elements(input)?, elements(call)?);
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
        for f in workspace.functions.reachable(&workspace.functions_in(call)) {
            contracts.learn_about(workspace, f)?;
        }
        let facts = [vec![unique], contracts.settling(workspace, call, workspace.variables(&[call])[0])?].concat();
        workspace.prove_from(facts, workspace.eq(call, sorted))
    })
}
