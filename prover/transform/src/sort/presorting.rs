//! Presorting: a recursion that takes the least or the greatest element out of its list at each turn sorts it first.
//!
//! ```text
//! before  f(xs, k) = let m = largest(xs); m + f(remove(xs, m), k - 1)
//! after   f([m, ..rest], k) = m + f(rest, k - 1), on `selected(xs)`
//! ```
//!
//! `selected` lists the elements in the order of their taking: a selection sort, which is then recognised like any
//! other. The choice must depend on the list alone, and what else is asked of the list must not depend on its order.

use itertools::Itertools;
use specc_program::Decline::{GaveUp, IsNot, Needs};
use specc_program::{Draft, Outcome, Version, Workspace, realised};
use specc_solver::Effort;
use specc_vm::FuncId;

use crate::Transformation;

const FORM: &str = "a recursion that takes the least or the greatest element out of its list at each turn";

pub struct Presorting;

impl Transformation for Presorting {
    const NAME: &str = "presorting";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        Needs(FORM).unless(workspace.functions.group(host).len() == 1 && !workspace.definition(host)?.is_structural)?;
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
        let (xs, chosen, next) = shortened.ok_or(Needs(FORM))?;
        Needs("a recursion that is proved to end on every list").unless(workspace.is_total(host)?)?;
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
        let restated = realised(workspace, workspace.call(symbol, &params), &compiled)?;
        let restated = workspace.replace(restated, &[(xs, selected)]);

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
            let is_kept = workspace.with_passing_lemmas(|| workspace.prove(is_kept, Effort::NORMAL))?;
            let is_kept = is_kept.ok_or(IsNot(of(xs), "shown to stay the same when the chosen element goes first"))?;
            rules.extend(following(workspace.eq(of(selected), of(xs)), selected, vec![is_kept.clone()])?);
            hints.push(is_kept);
        }
        let same = workspace.with_rules(&rules, || following(workspace.eq(own, restated), own, hints))?;
        let mut draft = Draft::default();
        draft.rely_on(same.ok_or(GaveUp("it was not proved that sorting first gives the same result".to_owned()))?);
        draft.replace(workspace, host, &params, restated);
        draft.commit(workspace, base, format!("presorting: {} selects first", workspace.phrase(own)?))
    }
}
