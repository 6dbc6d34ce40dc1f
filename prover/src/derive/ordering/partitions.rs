//! Shows that a quick sort of any items, which filters its list around the first, is an insertion sort.
//!
//! Filtering before an insertion sort is the same as filtering after it, and the parts of a list in order, put around
//! the pivot, are that list with the pivot inserted.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::merging::EFFORT;
use crate::derive::unfolder::Unfolder;
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::{Laws, Workspace};

pub struct Partitions<'a> {
    pub laws: &'a Laws,
    pub inserted: FuncId,
    pub by_insertion: FuncId,
}

impl Partitions<'_> {
    /// Proves that a call on a variable is the insertion sort of it.
    pub fn prove_same(&self, workspace: &Workspace, call: Term, xs: Term) -> Result<Option<Fact>> {
        let (laws, list) = (self.laws, workspace.ty(xs));
        let item = workspace.element_of(list).expect("it is a list");
        let [pivot, y, rest, ys] = [item, item, list, list].map(|ty| workspace.fresh(ty));
        let step =
            Unfolder::cautious(workspace).unfold(workspace.replace(call, &[(xs, workspace.cons(pivot, rest))]))?;
        let is_filter =
            |part| workspace.is_loop(part) && workspace.ty(part) == list && workspace.args(part).contains(&rest);
        let parts = workspace.subterms_where(&[step], is_filter);
        let captured = parts.iter().flat_map(|&part| workspace.args(part).to_vec()).filter(|&arg| arg != rest);
        let any: Binding = captured.unique().map(|arg| (arg, workspace.fresh(workspace.ty(arg)))).collect();
        let filters =
            parts.iter().map(|&part| workspace.replace(workspace.replace(part, &any), &[(rest, ys)])).collect_vec();

        laws.learn(workspace, &["leading_is_passed_on", "leading_after_inserting", "inserting_keeps_order"])?;
        laws.learn(workspace, &["insertion_gives_order"])?;
        let (sorted, inserted) =
            (|list| workspace.call(self.by_insertion, &[list]), |x, list| workspace.call(self.inserted, &[x, list]));
        let (leads, in_order) =
            (|list| laws.call(workspace, "leads_all", &[y, list]), laws.call(workspace, "is_in_order", &[ys]));
        let on = |filter, list| workspace.replace(filter, &[(ys, list)]);
        let proved = |law, call| match workspace.prove_following(law, call, Vec::new(), EFFORT)? {
            Some(fact) => Ok(fact),
            None => refuse("a law of the partitions is not proved"),
        };
        let single = workspace.cons(y, workspace.empty_list(list));
        let keeps =
            |&filter: &Term| Unfolder::new(workspace).normalise(workspace.not(workspace.is_none(on(filter, single))));
        let tests: Vec<Term> = filters.iter().map(keeps).try_collect()?;
        let (mut rules, mut hints) = (Vec::new(), Vec::new());
        for ((&filter, &part), &is_kept) in filters.iter().zip(&parts).zip(&tests) {
            let commutes = workspace.with_passing_lemmas(|| {
                workspace.learn(&proved(workspace.implies(leads(ys), leads(filter)), filter)?)?;
                laws.learn(workspace, &["leader_goes_first"])?;
                let later =
                    workspace.eq(on(filter, inserted(y, ys)), workspace.ite(is_kept, inserted(y, filter), filter));
                workspace.learn_directed(&proved(workspace.implies(in_order, later), filter)?)?;
                proved(workspace.eq(sorted(filter), on(filter, sorted(ys))), filter)
            })?;
            // The part that ties with the pivot is not sorted, and need not be.
            if !workspace.contains(step, workspace.replace(call, &[(xs, part)])) {
                let actual = any.iter().map(|&(arg, variable)| (variable, arg)).chain([(ys, rest)]).collect_vec();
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
            for ((&filter, side), all) in
                filters.iter().cartesian_product(sides).cartesian_product([workspace.empty_list(list), ys])
            {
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
        workspace.with_rules(&rules, || workspace.prove_following(workspace.eq(call, sorted(xs)), call, hints, EFFORT))
    }
}
