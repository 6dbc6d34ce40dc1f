// expect: O(n)
spec sorted_run(xs: List<Int>) -> Int {
    maximum([len(s) for s in segments(xs) if is_sorted(s)], 0)
}

// expect: O(n)
spec count_sorted(xs: List<Int>) -> Int {
    len([s for s in segments(xs) if is_sorted(s)])
}

fn all_same(xs: List<Int>) -> Bool {
    match xs { [a, b, ..rest] => a == b && all_same([b, ..rest]), _ => true }
}

// expect: O(n)
spec plateau(xs: List<Int>) -> Int {
    maximum([len(s) for s in segments(xs) if all_same(s)], 0)
}

// expect: O(n)
spec plateau_first(xs: List<Int>) -> Int {
    maximum([len(s) for s in segments(xs) if all([x == first(s, 0) for x in s])], 0)
}

fn rising(xs: List<Int>) -> Bool {
    all([a < b for (a, b) in zip(xs, drop(xs, 1))])
}

// expect: O(n)
spec rising_sum(xs: List<Int>) -> Int {
    maximum([sum(s) for s in segments(xs) if rising(s)], 0)
}
