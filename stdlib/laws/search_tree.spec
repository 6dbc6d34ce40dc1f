// How adding a key changes each answer of a search tree. The lemmas are named after their questions.

lemma total_weight_after_skew(tree: KeyTree) {
    prelude::total_weight(prelude::tree_skew(tree)) == prelude::total_weight(tree)
}

lemma total_weight_after_split(tree: KeyTree) {
    prelude::total_weight(prelude::tree_split(tree)) == prelude::total_weight(tree)
}

lemma total_weight_after_add(tree: KeyTree, key: Int, weight: Int) {
    let before = prelude::total_weight(tree);
    prelude::total_weight(prelude::tree_add(tree, key, weight))
        == before + weight
}

lemma weight_below_after_skew(tree: KeyTree, end: Int) {
    prelude::weight_below(prelude::tree_skew(tree), end) == prelude::weight_below(tree, end)
}

lemma weight_below_after_split(tree: KeyTree, end: Int) {
    prelude::weight_below(prelude::tree_split(tree), end) == prelude::weight_below(tree, end)
}

lemma weight_below_after_add(tree: KeyTree, key: Int, weight: Int, end: Int) {
    let before = prelude::weight_below(tree, end);
    prelude::weight_below(prelude::tree_add(tree, key, weight), end)
        == if key < end { before + weight } else { before }
}

lemma weight_at_is_a_difference(tree: KeyTree, key: Int) {
    prelude::weight_at(tree, key) == prelude::weight_below(tree, key + 1) - prelude::weight_below(tree, key)
}

lemma least_from_after_skew(tree: KeyTree, from: Int) {
    prelude::least_from(prelude::tree_skew(tree), from) == prelude::least_from(tree, from)
}

lemma least_from_after_split(tree: KeyTree, from: Int) {
    prelude::least_from(prelude::tree_split(tree), from) == prelude::least_from(tree, from)
}

lemma least_from_after_add(tree: KeyTree, key: Int, weight: Int, from: Int) {
    let before = prelude::least_from(tree, from);
    prelude::least_from(prelude::tree_add(tree, key, weight), from)
        == if key < from { before } else { Some(prelude::least_of(before, key)) }
}

lemma greatest_below_after_skew(tree: KeyTree, end: Int) {
    prelude::greatest_below(prelude::tree_skew(tree), end) == prelude::greatest_below(tree, end)
}

lemma greatest_below_after_split(tree: KeyTree, end: Int) {
    prelude::greatest_below(prelude::tree_split(tree), end) == prelude::greatest_below(tree, end)
}

lemma greatest_below_after_add(tree: KeyTree, key: Int, weight: Int, end: Int) {
    let before = prelude::greatest_below(tree, end);
    prelude::greatest_below(prelude::tree_add(tree, key, weight), end)
        == if key < end { Some(prelude::greatest_of(before, key)) } else { before }
}

lemma naturals_multiply(a: Int, b: Int) requires 0 <= a && 0 <= b {
    0 <= a * b
}

lemma places_differ(s: Int, x: Int, t: Int, y: Int) requires 0 <= x && x <= s && 0 <= y && y <= t {
    (prelude::diagonal_place(s, x) == prelude::diagonal_place(t, y)) == (s == t && x == y)
}

lemma keys_tell_pairs_apart(a: Int, b: Int, c: Int, d: Int) {
    (prelude::pair_key(a, b) == prelude::pair_key(c, d)) == (a == c && b == d)
}
