// expect: O(n)
spec even_subsets(xs: List<Int>) -> Int { len([s for s in subsequences(xs) if sum(s) % 2 == 0]) }

// expect: O(n)
spec best_multiple(xs: List<Int>) -> Int { maximum([sum(s) for s in subsequences(xs) if sum(s) % 3 == 0], 0) }

// expect: O(n)
spec best_pair(xs: List<Int>) -> Int { maximum([a * b for (a, b) in pairs(xs)], 0) }

// expect: O(n)
spec odd_pairs(xs: List<Int>) -> Int { len([1 for (a, b) in pairs(xs) if (a + b) % 2 == 1]) }

// expect: O(n)
spec in_order(xs: List<Int>) -> Bool { all([a <= b for (a, b) in pairs(xs)]) }

// expect: O(n)
spec spread(points: List<(Int, Int)>) -> Int { sum([(x - u) * (y - v) for ((x, y), (u, v)) in pairs(points)]) }

// expect: O(n)
spec passing(cars: List<Int>) -> Int { len([1 for (a, b) in pairs(cars) if a == 0 && b == 1]) }

type Tree = Leaf | Node(Tree, Int, Tree)

fn paths(t: Tree) -> List<List<Int>> {
    match t { Leaf => [[]], Node(l, v, r) => [[v, ..p] for p in paths(l) ++ paths(r)] }
}

// expect: O(n)
spec heaviest_path(t: Tree) -> Int { maximum([sum(p) for p in paths(t)], 0) }

fn all_below(t: Tree, limit: Int) -> Bool {
    match t { Leaf => true, Node(l, v, r) => v < limit && all_below(l, limit) && all_below(r, limit) }
}

// expect: O(n)
spec is_heap(t: Tree) -> Bool {
    match t { Leaf => true, Node(l, v, r) => all_below(l, v) && all_below(r, v) && is_heap(l) && is_heap(r) }
}
