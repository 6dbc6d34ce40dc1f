//! A recursion that takes the least or the greatest element out of its list at each turn sorts the list first.
//!
//! The elements in the order of their taking are a selection sort, which is then recognised like any other.

use itertools::Itertools;
use specc_vm::FuncId;

use super::sorting::recognise_sort;
use crate::auto::Effort;
use crate::derive::follow_up;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace, realised};

pub fn sort_first(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 || workspace.definition(host)?.is_structural {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let body = workspace.transform(body, |part| Ok(workspace.as_match(part).unwrap_or(part)))?;
    let nexts = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let shortened = params.iter().enumerate().find_map(|(index, &xs)| {
        let item = workspace.element_of(workspace.ty(xs))?;
        let next = nexts.iter().map(|&call| workspace.args(call)[index]).all_equal_value().ok()?;
        let is_chosen =
            |&arg: &_| workspace.ty(arg) == item && workspace.any_subterm(arg, |part| workspace.is_loop(part));
        let chosen = workspace.args(next).iter().copied().find(is_chosen)?;
        (workspace.is_loop(next) && workspace.variables(&[next]) == [xs]).then_some((xs, chosen, next))
    });
    let Some((xs, chosen, next)) = shortened.filter(|_| workspace.is_total(host).is_ok_and(|total| total)) else {
        return Ok(None);
    };
    let (mut draft, own, stem) = (Draft::default(), workspace.call(host, &params), workspace.stem(host).to_owned());
    let selection = draft.declare(workspace, "selected", &[xs], workspace.ty(xs))?;
    let symbol = draft.declare(workspace, &format!("{stem}_in_order"), &params, workspace.ty(own))?;
    let (tail, empty) = (workspace.field(1, 1, xs), workspace.empty_list(workspace.ty(xs)));
    let taken = workspace.cons(chosen, workspace.call(selection, &[next]));
    draft.define(selection, String::new(), workspace.ite(workspace.is_none(xs), empty, taken));
    let turn = workspace.replace(body, &[(next, tail), (chosen, workspace.field(1, 0, xs))]);
    let is_question =
        |part| workspace.is_loop(part) && matches!(*workspace.args(part), [list] if list == xs || list == tail);
    let questions = workspace.subterms_where(&[turn], |part| is_question(part) && !workspace.recurses(host, part));
    let turn = workspace.transform(turn, |part| {
        Ok(if workspace.callee(part) == Some(host) { workspace.call(symbol, &workspace.args(part)) } else { part })
    })?;
    draft.define(symbol, format!("{}, for a list in the order of taking.", workspace.phrase(own)?), turn);
    let compiled = draft.compile(workspace)?;
    let selected = realised(workspace, workspace.call(selection, &[xs]), &compiled)?;
    let restated =
        workspace.replace(realised(workspace, workspace.call(symbol, &params), &compiled)?, &[(xs, selected)]);

    // How the element is chosen and taken out matters only to what else is asked of the list, such as its length.
    let choosing = workspace.subterms_where(&[next], |part| workspace.is_loop(part));
    workspace.admit_all_in(restated)?;
    let following = |law, call, hints| {
        workspace.with_sealed(&choosing, || workspace.prove_following(law, call, hints, Effort::QUICK))
    };
    let (mut hints, mut rules) = (Vec::new(), Vec::new());
    for question in questions {
        let of = |list| workspace.with_argument(question, 0, list);
        let is_kept = workspace.or(workspace.is_none(xs), workspace.eq(of(workspace.cons(chosen, next)), of(xs)));
        let Some(is_kept) = workspace.with_passing_lemmas(|| workspace.prove(is_kept, Effort::NORMAL))? else {
            return Ok(None);
        };
        rules.extend(following(workspace.eq(of(selected), of(xs)), selected, vec![is_kept.clone()])?);
        hints.push(is_kept);
    }
    let Some(same) = workspace.with_rules(&rules, || following(workspace.eq(own, restated), own, hints))? else {
        return Ok(None);
    };
    let mut draft = Draft::default();
    draft.rely_on(same);
    draft.replace(workspace, host, &params, restated);
    let restated = draft.commit(workspace, base, format!("restating: {} selects first", workspace.phrase(own)?))?;
    follow_up(workspace, base, restated, recognise_sort)
}
