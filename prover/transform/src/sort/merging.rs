//! An insertion sort of any items, by any order, becomes a merge sort by the same tests.
//!
//! The tests are read off what the sort does to two items: keep them, swap them, or drop one as a repeat.

use specc_kernel::Term;
use specc_logic::{Fact, Result};
use specc_program::Decline::{IsNot, Needs, Refuted};
use specc_program::{Hint, Laws, Outcome, Template, Unfolder, Workspace};
use specc_solver::Context;
use specc_verify::Bounds;
use specc_vm::FuncId;

use super::partitions::prove_quick_sort;
use super::{EFFORT, SORT};

/// A sort of two items makes no more.
const MAX_TESTS: usize = 4;

/// A merge sort that tests show to agree with a call.
pub struct MergeSort {
    pub sorted: Term,
    laws: Laws,
    /// For a sort that recurses on filters of its list.
    partitions: Option<Laws>,
    /// The functions of the insertion sort that both are proved equal to.
    inserted: FuncId,
    by_insertion: FuncId,
}

impl MergeSort {
    pub fn like(workspace: &mut Workspace, call: Term, input: Term) -> Outcome<MergeSort> {
        let item = workspace.element_of(workspace.ty(input)).expect("it is a list");
        let [a, b] = ["earlier", "later"].map(|name| workspace.named_variable(name, item));
        let empty = workspace.empty_list(workspace.ty(input));
        let list = |items: &[Term]| items.iter().rfold(empty, |rest, &item| workspace.cons(item, rest));
        let on = |items: &[Term]| workspace.replace(call, &[(input, list(items))]);
        Needs(SORT).unless(workspace.counterexample(workspace.eq(on(&[a]), list(&[a])), 6)?.is_none())?;
        let outcomes = [list(&[a, b]), list(&[b, a]), list(&[a]), list(&[b])];
        let pair = workspace.rerolled(Unfolder::new(workspace).normalise(on(&[a, b]))?);
        let pair = match condition_for(workspace, pair, &outcomes, &[]) {
            None if workspace.plain_tests(pair).len() <= MAX_TESTS => {
                tests_first(workspace, &Context::new(workspace), pair)?
            }
            _ => pair,
        };
        let gives = |wanted: &[Term]| condition_for(workspace, pair, &outcomes, wanted).ok_or(Needs(SORT));
        let (stays_ahead, is_repeat) = (gives(&outcomes[..1])?, gives(&outcomes[2..])?);
        let stays_ahead = Unfolder::new(workspace).normalise(stays_ahead)?;
        let is_repeat = Unfolder::new(workspace).normalise(is_repeat)?;
        Needs(SORT).unless(!workspace.is_value(stays_ahead))?;
        if let Some(&test) = workspace.outermost_loops(pair).first() {
            Needs(SORT).unless(workspace.contains(pair, outcomes[1]))?;
            return Err(IsNot(test, "free of loops, as the comparison of two items must be"));
        }

        let mut template = Template::default();
        template.set("Item", Some(workspace.type_name(item)));
        template.set("SURVIVOR", Some(if workspace.contains(pair, outcomes[2]) { "x" } else { "y" }.to_owned()));
        let tests = [
            ("stays_ahead", "Whether two items keep their order.", stays_ahead),
            ("is_repeat", "Whether only one of two items is kept.", is_repeat),
        ];
        for (word, comment, test) in tests {
            let name = (!workspace.is_value(test)).then(|| workspace.fresh_name(word));
            if let Some(name) = &name {
                let text = workspace.print_function(comment, name, &[a, b], test)?;
                workspace.define(vec![(name.clone(), text)])?;
            }
            template.set(word, name);
        }
        // Defined first, so that rewriting leads towards them.
        let insertion = template.define(workspace, specc_stdlib::laws::INSERTION_SORT)?;
        let [inserted, by_insertion] = insertion[..] else { return Err(Needs(SORT)) };
        let sort = template.define(workspace, specc_stdlib::MERGE_SORT)?[0];
        let sorted = workspace.call(sort, &[input]);
        Refuted.unless(workspace.survives_tests(workspace.eq(call, sorted))?)?;
        let is_quick = !workspace.definition(workspace.called(call))?.is_structural;
        let partitions =
            is_quick.then(|| Laws::fitted(workspace, &mut template, specc_stdlib::laws::PARTITIONS)).transpose()?;
        let laws = Laws::fitted(workspace, &mut template, specc_stdlib::laws::MERGE_SORT)?;
        Ok(MergeSort { sorted, laws, partitions, inserted, by_insertion })
    }

    /// Proves that the call is this sort, and leaves the sort's bound for later.
    pub fn prove_same(&self, workspace: &mut Workspace, call: Term) -> Result<Option<Fact>> {
        let (laws, sort) = (&self.laws, workspace.called(self.sorted));
        let quick = |laws| prove_quick_sort(workspace, laws, [self.inserted, self.by_insertion], call).map(Some);
        // The sort's termination rests on this.
        laws.learn_about_calls(workspace, &["front_is_half"])?;
        let same = workspace.with_passing_lemmas(|| {
            laws.learn(workspace, &["merging_nothing", "merging_one"])?;
            workspace.with_passing_lemmas(|| {
                laws.learn(workspace, &["inserting_after_merging"])?;
                laws.fact(workspace, "merging_after_inserting")
            })?;
            laws.learn(workspace, &["merging_after_inserting", "merging_halves", "merge_sort_inserts"])?;
            let same = match &self.partitions {
                Some(laws) => workspace.within(u64::MAX, || quick(laws))?,
                None => {
                    let by_insertion = workspace.call(self.by_insertion, &workspace.args(self.sorted));
                    let is_fold = !workspace.accumulators(workspace.called(call))?.is_empty();
                    self.learn_about_helpers(workspace, call, is_fold)?;
                    workspace.prove_following(workspace.eq(call, by_insertion), by_insertion, Vec::new(), EFFORT)?
                }
            };
            same.map_or(Ok(None), |same| workspace.prove_from(vec![same], workspace.eq(call, self.sorted)))
        })?;
        let Some(same) = same else { return Ok(None) };
        laws.learn_about_calls(workspace, &["merging_adds_nothing"])?;
        laws.learn(workspace, &["halving_keeps_length"])?;
        laws.learn_about_calls(workspace, &["sorting_adds_nothing"])?;
        let Some(bound) = Bounds::default().of_merge_sort(workspace, sort, laws)? else { return Ok(None) };
        workspace.hint(sort, Hint::Proved(bound));
        Ok(Some(same))
    }

    /// In a recursion from the right, a helper inserts an item that came before those of its list. In a fold from the
    /// left, inserting such an item can be put off until after the helper, and so until after the fold.
    fn learn_about_helpers(&self, workspace: &Workspace, call: Term, is_fold: bool) -> Result<()> {
        let list = workspace.ty(call);
        let item = workspace.fresh(workspace.element_of(list).expect("it is a list"));
        let inserted = |item, list| workspace.call(self.inserted, &[item, list]);
        for f in workspace.functions.reachable(workspace.callee(call).as_slice()) {
            let (params, own) = (workspace.parameters(f), workspace.general_call(f));
            let of_type = |ty| params.iter().copied().filter(move |&param| workspace.ty(param) == ty);
            let accumulator = workspace.accumulators(f)?.first().map(|&position| params[position]);
            let sorted = accumulator.or(of_type(list).next());
            let Some(sorted) = sorted.filter(|&sorted| workspace.ty(sorted) == list) else { continue };
            let law = match of_type(workspace.ty(item)).next() {
                _ if !workspace.is_loop(own) || workspace.ty(own) != list => continue,
                _ if is_fold => {
                    workspace.eq(workspace.replace(own, &[(sorted, inserted(item, sorted))]), inserted(item, own))
                }
                Some(item) => workspace.eq(own, inserted(item, sorted)),
                None => continue,
            };
            if workspace.survives_tests(law)?
                && let Some(fact) = workspace.prove_following(law, own, Vec::new(), EFFORT)?
            {
                workspace.learn_directed(&fact)?;
                if let Some(start) = accumulator.zip(workspace.default_value(list)) {
                    workspace.learn_directed(&workspace.instance(&fact, &[start])?)?;
                }
            }
        }
        Ok(())
    }
}

/// A term with all its tests made before anything is built, and without the outcomes that cannot go together.
fn tests_first(workspace: &Workspace, context: &Context, term: Term) -> Result<Term> {
    let Some(&test) = workspace.plain_tests(term).first() else { return Ok(term) };
    let branch = |holds| {
        let decided = || workspace.computed_throughout(workspace.replace(term, &[(test, workspace.bool(holds))]));
        context.assuming((test, holds))?.map(|context| tests_first(workspace, &context, decided()?)).transpose()
    };
    Ok(match (branch(true)?, branch(false)?) {
        (Some(then), Some(otherwise)) if then != otherwise => workspace.ite(test, then, otherwise),
        (then, otherwise) => then.or(otherwise).unwrap_or(term),
    })
}

/// When a choice between the outcomes gives one of those wanted.
fn condition_for(workspace: &Workspace, choice: Term, outcomes: &[Term], wanted: &[Term]) -> Option<Term> {
    if let Some([test, then, otherwise]) = workspace.as_ite(choice) {
        let [then, otherwise] = [then, otherwise].map(|branch| condition_for(workspace, branch, outcomes, wanted));
        return Some(workspace.ite(test, then?, otherwise?));
    }
    outcomes.contains(&choice).then(|| workspace.bool(wanted.contains(&choice)))
}
