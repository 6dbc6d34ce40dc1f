lemma reverse_twice<T>(xs: List<T>) { reverse(reverse(xs)) == xs }

lemma reverse_of_append<T>(xs: List<T>, ys: List<T>) { reverse(xs ++ ys) == reverse(ys) ++ reverse(xs) }

lemma take_and_drop<T>(xs: List<T>, n: Int) { take(xs, n) ++ drop(xs, n) == xs }

lemma cancel<T>(xs: List<T>, ys: List<T>, zs: List<T>) requires xs ++ zs == ys ++ zs { xs == ys }

lemma maps_compose<A, B, C>(xs: List<A>, f: fn(A) -> B, g: fn(B) -> C) { map(map(xs, f), g) == map(xs, |x| g(f(x))) }

lemma filter_and_reverse<T>(xs: List<T>, keep: fn(T) -> Bool) { reverse(filter(xs, keep)) == filter(reverse(xs), keep) }

lemma sum_of_reverse(xs: List<Int>) { sum(reverse(xs)) == sum(xs) }

lemma sum_of_concat(xss: List<List<Int>>) { sum(concat(xss)) == sum([sum(xs) for xs in xss]) }

lemma count_of_pairs(xs: List<Int>) { 2 * len(pairs(xs)) == len(xs) * (len(xs) - 1) }

lemma count_of_subsequences(xs: List<Int>) { len(subsequences(xs)) == 2 ** len(xs) }

lemma maximum_is_above(xs: List<Int>, x: Int) requires contains(xs, x) { x <= maximum(xs, 0) }

lemma last_is_first(xs: List<Int>) { last(xs, 0) == first(reverse(xs), 0) }

lemma nth_of_append(xs: List<Int>, ys: List<Int>, i: Int) requires i >= 0 { nth(xs ++ ys, len(xs) + i, 0) == nth(ys, i, 0) }

fn encode(xs: List<Int>) -> List<(Int, Int)> {
    match xs {
        [] => [],
        [x, ..rest] => match encode(rest) {
            [(y, n), ..runs] if x == y => [(y, n + 1), ..runs],
            runs => [(x, 1), ..runs],
        },
    }
}

fn repeat(x: Int, n: Int) -> List<Int> { if n <= 0 { [] } else { [x, ..repeat(x, n - 1)] } }

lemma run_lengths(xs: List<Int>) { concat([repeat(x, n) for (x, n) in encode(xs)]) == xs }

type Tree = Leaf | Node(Tree, Int, Tree)

fn in_order(tree: Tree) -> List<Int> { match tree { Leaf => [], Node(l, x, r) => in_order(l) ++ [x] ++ in_order(r) } }

fn mirror(tree: Tree) -> Tree { match tree { Leaf => Leaf, Node(l, x, r) => Node(mirror(r), x, mirror(l)) } }

fn height(tree: Tree) -> Int { match tree { Leaf => 0, Node(l, _, r) => 1 + max(height(l), height(r)) } }

lemma mirrored(tree: Tree) { in_order(mirror(tree)) == reverse(in_order(tree)) }

lemma no_taller_than_large(tree: Tree) { height(tree) <= len(in_order(tree)) }

type Rose = Rose(Int, List<Rose>)

fn total(tree: Rose) -> Int { let Rose(x, children) = tree; x + sum([total(child) for child in children]) }

fn labels(tree: Rose) -> List<Int> { let Rose(x, children) = tree; [x, ..concat([labels(child) for child in children])] }

lemma through_children(tree: Rose) { sum(labels(tree)) == total(tree) }

fn evens(xs: List<Int>) -> List<Int> { match xs { [] => [], [x, ..rest] => [x, ..odds(rest)] } }

fn odds(xs: List<Int>) -> List<Int> { match xs { [] => [], [_, ..rest] => evens(rest) } }

lemma every_other(xs: List<Int>) { evens([2 * x for x in xs]) == [2 * x for x in evens(xs)] }

fn rotate<T>(xs: List<T>, n: Int) -> List<T> { match xs { [x, ..rest] if n > 0 => rotate(rest ++ [x], n - 1), _ => xs } }

lemma all_the_way_round<T>(xs: List<T>) { rotate(xs, len(xs)) == xs }

lemma no_larger_than_full(tree: Tree) { len(in_order(tree)) < 2 ** height(tree) }
