//! Shows that a quick sort of any items, which filters its list around the first, is an insertion sort.
//!
//! Filtering before an insertion sort is the same as filtering after it, and the parts of a list in order, put around
//! the pivot, are that list with the pivot inserted.

use itertools::{Itertools, iproduct};
use specc_kernel::Term;
use specc_logic::{Binding, Fact, OrRefuse, Result};
use specc_program::{Laws, Unfolder, Workspace};
use specc_vm::FuncId;

use super::EFFORT;

const UNPROVED: &str = "it was not proved that the filters split the list around the pivot";

/// Proves that a call on a variable is the insertion sort of it, which has these functions for an item and for a list.
pub fn prove_quick_sort(workspace: &Workspace, laws: &Laws, insertion: [FuncId; 2], call: Term) -> Result<Fact> {
    let ([insert, sort], list, xs) = (insertion, workspace.ty(call), workspace.variables(&[call])[0]);
    let item = workspace.element_of(list).expect("it is a list");
    let [pivot, y, rest, ys] = [item, item, list, list].map(|ty| workspace.fresh(ty));
    let step = Unfolder::cautious(workspace).unfold(workspace.replace(call, &[(xs, workspace.cons(pivot, rest))]))?;
    let is_filter =
        |part| workspace.is_loop(part) && workspace.ty(part) == list && workspace.args(part).contains(&rest);
    let parts = workspace.subterms_where(&[step], is_filter);
    let captured = parts.iter().flat_map(|&part| workspace.args(part).to_vec()).filter(|&arg| arg != rest);
    let any: Binding = captured.unique().map(|arg| (arg, workspace.fresh(workspace.ty(arg)))).collect();
    let general = [&any[..], &[(rest, ys)]].concat();
    let filters = parts.iter().map(|&part| workspace.replace(part, &general)).collect_vec();

    laws.learn(workspace, &["leading_is_passed_on", "leading_after_inserting", "inserting_keeps_order"])?;
    laws.learn(workspace, &["insertion_gives_order"])?;
    let (sorted, inserted) = (|list| workspace.call(sort, &[list]), |x, list| workspace.call(insert, &[x, list]));
    let leads = |list| laws.call(workspace, "leads_all", &[y, list]);
    let in_order = laws.call(workspace, "is_in_order", &[ys]);
    let on = |filter, list| workspace.replace(filter, &[(ys, list)]);
    let proved = |law, call| workspace.prove_following(law, call, Vec::new(), EFFORT)?.or_refuse(UNPROVED);
    let single = workspace.cons(y, workspace.empty_list(list));
    let keeps =
        |&filter: &Term| Unfolder::new(workspace).normalise(workspace.not(workspace.is_none(on(filter, single))));
    let tests: Vec<Term> = filters.iter().map(keeps).try_collect()?;
    let (mut rules, mut hints) = (Vec::new(), Vec::new());
    for ((&filter, &part), &is_kept) in filters.iter().zip(&parts).zip(&tests) {
        let commutes = workspace.with_passing_lemmas(|| {
            workspace.learn(&proved(workspace.implies(leads(ys), leads(filter)), filter)?)?;
            laws.learn(workspace, &["leader_goes_first"])?;
            let later = workspace.eq(on(filter, inserted(y, ys)), workspace.ite(is_kept, inserted(y, filter), filter));
            workspace.learn_directed(&proved(workspace.implies(in_order, later), filter)?)?;
            proved(workspace.eq(sorted(filter), on(filter, sorted(ys))), filter)
        })?;
        // The part that ties with the pivot is not sorted, and need not be.
        if !workspace.contains(step, workspace.replace(call, &[(xs, part)])) {
            let actual = general.iter().map(|&(arg, variable)| (variable, arg)).collect_vec();
            let is_settled = workspace.with_passing_lemmas(|| {
                workspace.learn(&proved(workspace.implies(is_kept, leads(filter)), filter)?)?;
                laws.learn(workspace, &["leader_goes_first"])?;
                proved(workspace.eq(sorted(filter), filter), filter)
            })?;
            hints.push(workspace.instance(&is_settled, &actual)?);
            hints.push(workspace.instance(&commutes, &actual)?);
        } else {
            rules.push(commutes);
        }
    }
    let joined = workspace.transform(workspace.replace(step, &[(rest, ys)]), |part| {
        Ok(workspace.match_exactly(call, part).map_or(part, |binding| workspace.replace(xs, &binding)))
    })?;
    let around = workspace.with_passing_lemmas(|| {
        // What follows an element in order may be settled by which side of the pivot that is on.
        let sides = tests.iter().flat_map(|&test| [test, workspace.not(test)]);
        for (&filter, side, all) in iproduct!(&filters, sides, [workspace.empty_list(list), ys]) {
            let law = workspace.implies(workspace.and(leads(ys), side), workspace.eq(filter, all));
            if workspace.survives_tests(law)? && workspace.survives_more_tests(law)? {
                workspace.learn(&proved(law, filter)?)?;
            }
        }
        proved(workspace.implies(in_order, workspace.eq(joined, inserted(pivot, ys))), in_order)
    })?;
    hints.push(workspace.instance(&around, &[(ys, sorted(rest))])?);
    let fields = [(pivot, workspace.field(1, 0, xs)), (rest, workspace.field(1, 1, xs))];
    let hints = hints.iter().map(|hint| workspace.instance(hint, &fields)).try_collect()?;
    let same = workspace.eq(call, sorted(xs));
    workspace.with_rules(&rules, || workspace.prove_following(same, call, hints, EFFORT)?.or_refuse(UNPROVED))
}
