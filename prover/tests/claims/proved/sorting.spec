fn count(xs: List<Int>, wanted: Int) -> Int {
    match xs { [] => 0, [x, ..rest] => count(rest, wanted) + if x == wanted { 1 } else { 0 } }
}

fn insert(xs: List<Int>, new: Int) -> List<Int> {
    match xs { [] => [new], [x, ..rest] => if new <= x { [new, ..xs] } else { [x, ..insert(rest, new)] } }
}

fn by_insertion(xs: List<Int>) -> List<Int> { match xs { [] => [], [x, ..rest] => insert(by_insertion(rest), x) } }

lemma insertion_sorts(xs: List<Int>) { is_sorted(by_insertion(xs)) }

lemma insertion_keeps(xs: List<Int>, x: Int) { count(by_insertion(xs), x) == count(xs, x) }

lemma sorted_stays(xs: List<Int>) requires is_sorted(xs) { by_insertion(xs) == xs }

lemma merging_keeps(xs: List<Int>, x: Int) { count(sort(xs), x) == count(xs, x) }

lemma merging_keeps_length(xs: List<Int>) { len(sort(xs)) == len(xs) }

fn quicksort(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [pivot, ..rest] => quicksort([x for x in rest if x < pivot]) ++ [pivot, ..quicksort([x for x in rest if x >= pivot])],
    }
}

lemma quicksort_keeps(xs: List<Int>, x: Int) { count(quicksort(xs), x) == count(xs, x) }

type Tree = Leaf | Node(Tree, Int, Tree)

fn add(tree: Tree, new: Int) -> Tree {
    match tree {
        Leaf => Node(Leaf, new, Leaf),
        Node(l, x, r) => if new <= x { Node(add(l, new), x, r) } else { Node(l, x, add(r, new)) },
    }
}

fn finds(tree: Tree, wanted: Int) -> Bool {
    match tree { Leaf => false, Node(l, x, r) => x == wanted || if wanted < x { finds(l, wanted) } else { finds(r, wanted) } }
}

lemma added_is_found(tree: Tree, x: Int, y: Int) { finds(add(tree, x), y) == (x == y || finds(tree, y)) }

lemma merging_sorts(xs: List<Int>) { is_sorted(sort(xs)) }

fn by_halves(xs: List<Int>) -> List<Int> {
    if len(xs) < 2 { xs } else { prelude::merge(by_halves(take(xs, len(xs) / 2)), by_halves(drop(xs, len(xs) / 2))) }
}

lemma halving_sorts(xs: List<Int>) { is_sorted(by_halves(xs)) }

lemma halving_keeps(xs: List<Int>, x: Int) { count(by_halves(xs), x) == count(xs, x) }
