//! Bounds for the library's sort and search tree, and for loops that keep such a tree.
//!
//! An operation on a tree is bounded by the tree's depth. That is logarithmic only in a tree that was built by adding
//! keys, so a loop is bounded on the domain where its trees are sound, and shown to return sound ones.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::{Bound, Laws, Workspace};
use specc_solver::Effort;
use specc_stdlib::laws::{ROUNDS, SEARCH_TREE_DEPTH, SORTING_STEPS};
use specc_vm::{FuncId, Type};

use super::logarithms::logarithm_of;
use super::{Bounds, Step, prove_limit, with_logarithms};

impl Bounds {
    /// Bounds a recursion that is the library's sort of integers, or that takes or returns a search tree.
    pub(super) fn solve_ordering(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Bound>> {
        let call = workspace.general_call(step.f);
        let trees = |terms: &[Term]| {
            let parts = terms.iter().flat_map(|&term| workspace.record_parts(term));
            parts.filter(|&part| workspace.is_search_tree(workspace.ty(part))).collect_vec()
        };
        let (taken, returned) = (trees(&workspace.args(call)), trees(&[call]));
        if workspace.program()[step.f].name == "prelude::sort" {
            return self.solve_sort(workspace, step);
        }
        let Some(&tree) = taken.iter().chain(&returned).next() else { return Ok(None) };
        let laws = Laws::load(workspace, SEARCH_TREE_DEPTH)?;
        if workspace.is_library_algorithm(step.f) {
            return self.solve_in(workspace, step, laws.call(workspace, "depth", &[tree]));
        }
        let logarithm = logarithm_of(workspace, workspace.fresh(Type::Int))?;
        if !self.is_counter(laws.function("nodes")) {
            learn_balance(workspace, &laws, logarithm)?;
            self.counters.extend([false, true].map(|is_deep| ((workspace.ty(tree), is_deep), laws.function("nodes"))));
        }
        let sound = |tree| ["is_ordered", "is_ranked"].map(|property| laws.call(workspace, property, &[tree]));
        let given = workspace.conjuncts(step.domain).into_iter().chain(taken.iter().copied().flat_map(sound));
        let domain = workspace.all(&given.collect_vec());
        for claim in returned.iter().copied().flat_map(sound) {
            let lemma =
                workspace.prove_following(workspace.provided(domain, claim), call, Vec::new(), Effort::QUICK)?;
            let Some(lemma) = lemma else { return Ok(None) };
            workspace.learn(&lemma)?;
        }
        for &tree in &returned {
            self.without_results(workspace, laws.call(workspace, "nodes", &[tree]))?;
        }
        self.learn_logarithmic_callees(workspace, step, &laws)?;
        let Some(limit) = self.fit_loop(workspace, step, &laws, &taken, logarithm)? else { return Ok(None) };
        let Some(inside) = workspace.prove_on(domain, step.domain, Vec::new())? else { return Ok(None) };
        let fact = workspace.cut(inside, step.fact.clone())?;
        prove_limit(workspace, &Step { domain, fact, ..*step }, limit)
    }

    /// Bounds a function with no loop of its own that works on a tree that a loop has built, and so on a balanced one.
    pub(super) fn compose_on_built_trees(
        &mut self,
        workspace: &mut Workspace,
        step: &Step,
        limit: Term,
    ) -> Result<Option<Bound>> {
        let is_built = |tree| workspace.is_search_tree(workspace.ty(tree)) && workspace.is_loop(tree);
        if !workspace.any_subterm(limit, is_built) {
            return Ok(None);
        }
        let laws = Laws::load(workspace, SEARCH_TREE_DEPTH)?;
        let [_, depth, most] = depth_by_nodes(workspace, laws.formula("depth_by_nodes"));
        let balanced = workspace.replace_with(limit, |size| {
            let is_depth = workspace.op(size) == workspace.op(depth);
            is_depth.then(|| workspace.replace(most, &[(workspace.args(depth)[0], workspace.args(size)[0])]))
        });
        if balanced == limit || !self.is_counter(laws.function("nodes")) {
            return Ok(None);
        }
        self.learn_logarithmic_callees(workspace, step, &laws)?;
        let limit = self.without_results(workspace, balanced)?;
        prove_limit(workspace, step, workspace.tidy(limit)?)
    }

    fn learn_logarithmic_callees(&self, workspace: &Workspace, step: &Step, laws: &Laws) -> Result<()> {
        let callees = workspace.functions.callees(step.f);
        let mut operations = callees.iter().filter(|&&f| workspace.is_library_algorithm(f));
        operations.try_for_each(|f| learn_logarithmic(workspace, laws, &self.steps[f]))
    }

    /// A bound that is linear in one size.
    fn solve_in(&mut self, workspace: &mut Workspace, step: &Step, size: Term) -> Result<Option<Bound>> {
        let (steps, shape) = (std::slice::from_ref(step), vec![vec![workspace.int(1), size]]);
        workspace.admit_all_in(size)?;
        self.fit_steps(workspace, steps, &shape)?.map_or(Ok(None), |limits| prove_limit(workspace, step, limits[0]))
    }

    fn solve_sort(&mut self, workspace: &mut Workspace, step: &Step) -> Result<Option<Bound>> {
        let laws = Laws::load(workspace, SORTING_STEPS)?;
        let lengths = ["merging_keeps_length", "dealing_keeps_length", "sorting_keeps_length", "dealing_halves"];
        laws.learn(workspace, &lengths)?;
        self.solve_merges(workspace, step, &laws)
    }

    /// Bounds a merge sort whose lemmas about lengths are learned.
    pub fn of_merge_sort(&mut self, workspace: &mut Workspace, sort: FuncId, laws: &Laws) -> Result<Option<Bound>> {
        for callee in workspace.functions.callees(sort).to_vec().into_iter().filter(|&callee| callee != sort) {
            self.of(workspace, callee)?;
        }
        let step = self.step(workspace, sort)?;
        self.solve_merges(workspace, &step, laws)
    }

    /// The steps are linear in the number of elements that are merged, and that is at most n log n.
    fn solve_merges(&mut self, workspace: &mut Workspace, step: &Step, laws: &Laws) -> Result<Option<Bound>> {
        self.data_sizes(workspace, step.f)?;
        logarithm_of(workspace, workspace.fresh(Type::Int))?;
        let rounds = Laws::load(workspace, ROUNDS)?;
        workspace.with_passing_lemmas(|| rounds.learn(workspace, &["log2_rises", "halving_saves_a_round"]))?;
        let law = workspace.with_passing_lemmas(|| {
            rounds.learn_folded(workspace, &["log2"], &["halving_saves_a_round"])?;
            laws.learn_folded(workspace, &["log2"], &["merged_by_length"])?;
            laws.fact(workspace, "merged_by_length")
        })?;
        let [merged, most] = workspace.operands(law.left());
        let Some(bound) = self.solve_in(workspace, step, merged)? else { return Ok(None) };
        let limit = workspace.tidy(workspace.replace(bound.limit, &[(merged, most)]))?;
        let goal = workspace.with_argument(bound.fact.left(), 1, limit);
        Ok(workspace.prove_from(vec![bound.fact, law], goal)?.map(|fact| Bound { limit, fact }))
    }

    /// The loop's bound if its trees had no depth, plus the most that they can have for each level that it pays for.
    fn fit_loop(
        &mut self,
        workspace: &mut Workspace,
        step: &Step,
        laws: &Laws,
        taken: &[Term],
        logarithm: Term,
    ) -> Result<Option<Term>> {
        let (params, gated) = (workspace.parameters(step.f), workspace.gated_positions(step.f)?);
        let mut sizes = self.data_sizes(workspace, step.f)?;
        sizes.retain(|&size| workspace.callee(size) != Some(laws.function("nodes")));
        sizes.retain(|&size| gated.iter().any(|&index| workspace.contains(size, params[index])));
        let counter = self.integer_sizes(workspace, step.f)?.pop();
        let Some(turns) = sizes.first().copied().or(counter) else { return Ok(None) };
        // The cost where the calls that `is_deep` picks are on trees of depth 1, and all others on empty trees.
        let at_depth = |is_deep: &dyn Fn(Term) -> bool, recurses: bool| {
            workspace.replace_with(step.cost, |part| {
                let Op::Steps(f) = workspace.op(part) else { return None };
                let Some(bound) = self.steps.get(&f) else {
                    return Some(if recurses { part } else { workspace.int(0) });
                };
                let is_depth = |size| workspace.callee(size) == Some(laws.function("depth"));
                let depth = |size| is_depth(size).then(|| workspace.int(u8::from(is_deep(part))));
                let limit = workspace.replace_with(bound.limit, depth);
                Some(if limit == bound.limit { part } else { limit })
            })
        };
        let (flat, own) = ([step.costing(at_depth(&|_| false, true))], at_depth(&|_| false, false));
        let deep_in = |tree| at_depth(&|call| grown_from(workspace, workspace.args(call)[0], taken) == tree, true);
        let levels = taken.iter().copied().map(Some).chain([None]).map(|tree| (tree, deep_in(tree)));
        let levels = levels.filter(|&(_, cost)| cost != flat[0].cost).collect_vec();
        let callees = workspace.functions.callees(step.f);
        let grows = callees.iter().any(|&f| workspace.is_search_tree(workspace.program()[f].result));
        let mut deep = workspace.int(0);
        for (tree, cost) in levels {
            let (levels, shape) = ([step.costing(workspace.sub(cost, own))], vec![vec![workspace.int(1), turns]]);
            let Some(levels) = self.fit_steps(workspace, &levels, &shape)? else { return Ok(None) };
            let nodes = tree.map(|it| laws.call(workspace, "nodes", &[it])).into_iter().chain(grows.then_some(turns));
            let most = workspace.tidy(nodes.fold(workspace.int(1), |sum, size| workspace.add(sum, size)))?;
            let depth = workspace.mul(workspace.int(2), workspace.with_argument(logarithm, 0, most));
            deep = workspace.add(deep, workspace.mul(levels[0], depth));
        }
        for shape in self.shapes(workspace, &flat)?.concat() {
            if let Some(flat) = self.fit_steps(workspace, &flat, &shape)? {
                return workspace.tidy(workspace.add(flat[0], deep)).map(Some);
            }
        }
        Ok(None)
    }
}

/// The tree that a loop was given, if this one comes from it by adding keys.
fn grown_from(workspace: &Workspace, tree: Term, given: &[Term]) -> Option<Term> {
    match workspace.as_ite(tree) {
        Some([_, then, _]) => grown_from(workspace, then, given),
        None if workspace.is_library_algorithm_call(tree) => grown_from(workspace, workspace.args(tree)[0], given),
        None => given.contains(&tree).then_some(tree),
    }
}

/// The parts of the lemma `is_ranked → depth <= most`.
fn depth_by_nodes(workspace: &Workspace, lemma: Term) -> [Term; 3] {
    let [is_ranked, conclusion] = workspace.as_implication(lemma).expect("the lemma has a premise");
    let [depth, most] = workspace.operands(conclusion);
    [is_ranked, depth, most]
}

/// Restates the bound of an operation, which is in terms of depth, for balanced trees.
fn learn_logarithmic(workspace: &Workspace, laws: &Laws, bound: &Bound) -> Result<()> {
    let law = laws.fact(workspace, "depth_by_nodes")?;
    let [is_ranked, depth, most] = depth_by_nodes(workspace, law.left());
    let formula = workspace.implies(is_ranked, workspace.replace(bound.fact.left(), &[(depth, most)]));
    if !workspace.contains(bound.limit, depth) {
        return Ok(());
    }
    let calls = workspace.subterms_where(&[most], |part| workspace.is_loop(part));
    let fact = workspace.with_sealed(&calls, || workspace.prove_from(vec![bound.fact.clone(), law], formula))?;
    fact.iter().try_for_each(|fact| workspace.learn(fact))
}

fn learn_balance(workspace: &Workspace, laws: &Laws, logarithm: Term) -> Result<()> {
    let (rank_functions, ranks) = (["tree_rank", "right_rank"], ["rank_of_a_branch", "right_rank_of_a_branch"]);
    workspace.with_passing_lemmas(|| {
        laws.learn_of_adding(workspace, "nodes")?;
        laws.learn_of_adding(workspace, "all_past")?;
        workspace.with_passing_lemmas(|| {
            laws.learn(workspace, &["all_past_a_nearer_limit"])?;
            laws.learn_of_adding(workspace, "is_ordered")
        })?;
        let cases = ["growth_of_a_leaf", "growth_on_the_left", "growth_on_the_right"];
        ranks.iter().try_for_each(|name| laws.fact(workspace, name).map(drop))?;
        workspace
            .with_passing_lemmas(|| laws.learn_folded(workspace, &rank_functions, &[&ranks[..], &cases].concat()))?;
        let rest = [&ranks[..], &cases, &["is_ordered_after_add", "growth_by_adding"]].concat();
        laws.learn_folded(workspace, &["tree_rank", "right_rank", "tree_skew", "tree_split", "grows"], &rest)
    })?;
    let adding = ["growth_by_adding", "is_ranked_after_add"];
    workspace
        .with_passing_lemmas(|| laws.learn_folded(workspace, &["tree_add", "tree_rank", "right_rank"], &adding))?;
    with_logarithms(workspace, &[logarithm], || {
        let depths = ["right_rank_is_no_higher", "depth_by_rank", "rank_by_nodes", "depth_by_nodes"];
        laws.learn_folded(workspace, &rank_functions, &[&ranks[..], &depths].concat())
    })?;
    laws.learn(workspace, &["nodes_after_add", "is_ordered_after_add", "is_ranked_after_add"])
}
