// A search tree that is built by adding keys stays balanced, and so is at most twice as deep as the best tree.

fn nodes(tree: KeyTree) -> Int {
    match tree {
        prelude::Bare => 0,
        prelude::Branch(_, left, _, _, right) => nodes(left) + 1 + nodes(right),
    }
}

fn depth(tree: KeyTree) -> Int {
    match tree {
        prelude::Bare => 0,
        prelude::Branch(_, left, _, _, right) => 1 + max(depth(left), depth(right)),
    }
}

fn right_rank(tree: KeyTree) -> Int {
    match tree {
        prelude::Bare => 0,
        prelude::Branch(_, _, _, _, right) => prelude::tree_rank(right),
    }
}

fn is_past(key: Int, limit: Int, up: Bool) -> Bool {
    if up { limit <= key } else { key <= limit }
}

// Every key is at least the limit if `up`, or else at most the limit.
fn all_past(tree: KeyTree, limit: Int, up: Bool) -> Bool {
    match tree {
        prelude::Bare => true,
        prelude::Branch(_, left, key, _, right) =>
            is_past(key, limit, up) && all_past(left, limit, up) && all_past(right, limit, up),
    }
}

fn is_ordered(tree: KeyTree) -> Bool {
    match tree {
        prelude::Bare => true,
        prelude::Branch(_, left, key, _, right) =>
            all_past(left, key, false) && all_past(right, key, true) && is_ordered(left) && is_ordered(right),
    }
}

// The rank falls by one on each step to the left, and on one of any two steps to the right.
fn is_ranked(tree: KeyTree) -> Bool {
    match tree {
        prelude::Bare => true,
        prelude::Branch(rank, left, _, _, right) =>
            is_ranked(left)
                && is_ranked(right)
                && 1 <= rank
                && prelude::tree_rank(left) == rank - 1
                && rank - 1 <= prelude::tree_rank(right)
                && prelude::tree_rank(right) <= rank
                && right_rank(right) < rank,
    }
}

// The rank rises only if the right child had it too, and then both children are left below it.
fn grows(tree: KeyTree, added: KeyTree) -> Bool {
    let (before, after) = (prelude::tree_rank(tree), prelude::tree_rank(added));
    is_ranked(added)
        && 1 <= after
        && (after == before || after == before + 1 && right_rank(added) == before && right_rank(tree) == before)
}

lemma nodes_after_skew(tree: KeyTree) {
    nodes(prelude::tree_skew(tree)) == nodes(tree)
}

lemma nodes_after_split(tree: KeyTree) {
    nodes(prelude::tree_split(tree)) == nodes(tree)
}

lemma nodes_after_add(tree: KeyTree, key: Int, weight: Int) {
    nodes(prelude::tree_add(tree, key, weight)) == nodes(tree) + 1
}

lemma all_past_after_skew(tree: KeyTree, limit: Int, up: Bool) requires all_past(tree, limit, up) {
    all_past(prelude::tree_skew(tree), limit, up)
}

lemma all_past_after_split(tree: KeyTree, limit: Int, up: Bool) requires all_past(tree, limit, up) {
    all_past(prelude::tree_split(tree), limit, up)
}

lemma all_past_after_add(tree: KeyTree, key: Int, weight: Int, limit: Int, up: Bool)
    requires is_past(key, limit, up) && all_past(tree, limit, up)
{
    all_past(prelude::tree_add(tree, key, weight), limit, up)
}

lemma all_past_a_nearer_limit(tree: KeyTree, near: Int, far: Int, up: Bool)
    requires is_past(far, near, up) && all_past(tree, far, up)
{
    all_past(tree, near, up)
}

lemma is_ordered_after_skew(tree: KeyTree) requires is_ordered(tree) {
    is_ordered(prelude::tree_skew(tree))
}

lemma is_ordered_after_split(tree: KeyTree) requires is_ordered(tree) {
    is_ordered(prelude::tree_split(tree))
}

lemma is_ordered_after_add(tree: KeyTree, key: Int, weight: Int) requires is_ordered(tree) {
    is_ordered(prelude::tree_add(tree, key, weight))
}

lemma rank_of_a_branch(rank: Int, left: KeyTree, key: Int, m: Int, right: KeyTree) {
    prelude::tree_rank(prelude::Branch(rank, left, key, m, right)) == rank
}

lemma right_rank_of_a_branch(rank: Int, left: KeyTree, key: Int, m: Int, right: KeyTree) {
    right_rank(prelude::Branch(rank, left, key, m, right)) == prelude::tree_rank(right)
}

lemma growth_of_a_leaf(key: Int, weight: Int) {
    grows(prelude::Bare, prelude::Branch(1, prelude::Bare, key, weight, prelude::Bare))
}

lemma growth_on_the_left(rank: Int, left: KeyTree, added: KeyTree, key: Int, m: Int, n: Int, right: KeyTree)
    requires is_ranked(prelude::Branch(rank, left, key, m, right))
        && grows(left, added)
        && all_past(added, key, false)
        && all_past(right, key, true)
{
    let unbalanced = prelude::Branch(rank, added, key, n, right);
    grows(prelude::Branch(rank, left, key, m, right), prelude::tree_split(prelude::tree_skew(unbalanced)))
}

lemma growth_on_the_right(rank: Int, left: KeyTree, key: Int, m: Int, right: KeyTree, added: KeyTree)
    requires is_ranked(prelude::Branch(rank, left, key, m, right)) && grows(right, added) && all_past(added, key, true)
{
    let unbalanced = prelude::Branch(rank, left, key, m, added);
    grows(prelude::Branch(rank, left, key, m, right), prelude::tree_split(unbalanced))
}

lemma growth_by_adding(tree: KeyTree, key: Int, weight: Int) requires is_ordered(tree) && is_ranked(tree) {
    grows(tree, prelude::tree_add(tree, key, weight))
}

lemma is_ranked_after_add(tree: KeyTree, key: Int, weight: Int) requires is_ordered(tree) && is_ranked(tree) {
    is_ranked(prelude::tree_add(tree, key, weight))
}

lemma right_rank_is_no_higher(tree: KeyTree) requires is_ranked(tree) {
    right_rank(tree) <= prelude::tree_rank(tree)
}

lemma depth_by_rank(tree: KeyTree) requires is_ranked(tree) {
    depth(tree) <= prelude::tree_rank(tree) + right_rank(tree)
}

lemma rank_by_nodes(tree: KeyTree) requires is_ranked(tree) {
    prelude::tree_rank(tree) <= log2(nodes(tree) + 1)
}

lemma depth_by_nodes(tree: KeyTree) requires is_ranked(tree) {
    depth(tree) <= 2 * log2(nodes(tree) + 1)
}
