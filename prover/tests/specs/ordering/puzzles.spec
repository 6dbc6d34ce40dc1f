// Puzzles about orders and repeats.

fn largest(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x] => x,
        [x, ..rest] => max(x, largest(rest)),
    }
}

fn delete(x: Int, xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [y, ..ys] if x == y => ys,
        [y, ..ys] => [y, ..delete(x, ys)],
    }
}

// expect: O(n log n)
spec from_the_top(xs: List<Int>) -> List<Int> decreases len(xs) {
    if xs == [] { [] } else { [largest(xs), ..from_the_top(delete(largest(xs), xs))] }
}

// expect: O(n log n)
spec longest_chain_starts(xs: List<Int>) -> Int {
    len([x for x in xs if !contains(xs, x - 1) && contains(xs, x + 1)])
}

// expect: O(n log n)
spec clashing_bookings(bookings: List<(Int, Int)>) -> Int {
    sum([1 for ((room, _), (other, _)) in pairs(bookings) if room == other])
}

fn first_repeat(xs: List<Int>, before: List<Int>) -> Option<Int> {
    match xs {
        [] => None,
        [x, ..rest] => if contains(before, x) { Some(x) } else { first_repeat(rest, before ++ [x]) },
    }
}

// expect: O(n log n)
spec earliest_repeat(xs: List<Int>) -> Option<Int> {
    first_repeat(xs, [])
}

fn partition(xs: List<Int>, pivot: Int) -> (List<Int>, List<Int>) {
    match xs {
        [] => ([], []),
        [x, ..rest] => {
            let (small, large) = partition(rest, pivot);
            if x <= pivot { ([x, ..small], large) } else { (small, [x, ..large]) }
        }
    }
}

fn quick(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [pivot, ..rest] => {
            let (small, large) = partition(rest, pivot);
            quick(small) ++ [pivot, ..quick(large)]
        }
    }
}

// expect: O(n log n)
spec widest_gap(xs: List<Int>) -> Int {
    let sorted = quick(xs);
    maximum([b - a for (a, b) in zip(sorted, drop(sorted, 1))], 0)
}
