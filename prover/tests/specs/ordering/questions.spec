// Questions that a loop asks of a list at every turn.

fn occurrences(x: Int, xs: List<Int>) -> Int {
    len([y for y in xs if y == x])
}

// expect: O(n log n)
spec all_different(xs: List<Int>) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => !contains(rest, x) && all_different(rest),
    }
}

// expect: O(n log n)
spec count_distinct(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => if contains(rest, x) { count_distinct(rest) } else { 1 + count_distinct(rest) },
    }
}

// expect: O(n log n)
spec highest_frequency(xs: List<Int>) -> Int {
    maximum([occurrences(x, xs) for x in xs], 0)
}

// expect: O(n log n)
spec smallest_gap(xs: List<Int>) -> Int {
    minimum([abs(a - b) for (a, b) in pairs(xs)], 1_000_000_000)
}

// expect: O(n log n)
spec inversions(xs: List<Int>) -> Int {
    len([1 for (a, b) in pairs(xs) if a > b])
}

// expect: O(n log n)
spec has_pair_with_sum(xs: List<Int>, target: Int) -> Bool {
    any([a + b == target for (a, b) in pairs(xs)])
}

// expect: O(n log n)
spec close_pairs(xs: List<Int>, reach: Int) -> Int {
    sum([if abs(a - b) <= reach { 1 } else { 0 } for (a, b) in pairs(xs)])
}

// expect: O(n log n)
spec first_occurrences(xs: List<Int>) -> List<Int> {
    fold(xs, [], |kept, x| if contains(kept, x) { kept } else { kept ++ [x] })
}

fn unseen(xs: List<Int>, seen: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => if contains(seen, x) { unseen(rest, seen) } else { [x, ..unseen(rest, [x, ..seen])] },
    }
}

// expect: O(n log n)
spec without_repeats(xs: List<Int>) -> List<Int> {
    unseen(xs, [])
}

// expect: O(n log n)
spec nub(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => [x, ..nub([y for y in rest if y != x])],
    }
}

// expect: O(n log n)
spec ranks(xs: List<Int>) -> List<Int> {
    [len([y for y in xs if y < x]) for x in xs]
}

// expect: O(n log n)
spec mode(xs: List<Int>) -> Int {
    fold(xs, first(xs, 0), |best, x| if occurrences(x, xs) > occurrences(best, xs) { x } else { best })
}

// expect: O(n log n)
spec repeats_by_index(xs: List<Int>) -> Bool {
    any([nth(xs, i, 0) == nth(xs, j, 0) for i in 0..len(xs) for j in i + 1..len(xs)])
}

// expect: O(n log n)
spec gap_between_values(xs: List<Int>) -> Int {
    minimum([b - a for a in xs for b in xs if a < b], 1_000_000)
}

// expect: O(n log n)
spec total_distance(xs: List<Int>) -> Int {
    sum([abs(a - b) for (a, b) in pairs(xs)])
}

// expect: O(n log n)
spec new_values(xs: List<Int>) -> Int {
    len([i for i in 0..len(xs) if !contains(take(xs, i), nth(xs, i, 0))])
}
