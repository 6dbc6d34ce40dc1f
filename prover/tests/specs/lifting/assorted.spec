// expect: O(n)
spec all_products(xs: List<Int>) -> Int {
    sum([a * b for a in xs for b in xs])
}

// expect: O(n + m)
spec widest_gap(xs: List<Int>, ys: List<Int>) -> Int {
    maximum([a - b for a in xs for b in ys], 0)
}

// expect: O(n)
spec subset_sums(xs: List<Int>) -> Int {
    sum([sum(s) * sum(s) for s in subsequences(xs)])
}

// expect: O(n)
spec subset_products(xs: List<Int>) -> Int {
    maximum([product(s) for s in subsequences(xs) if len(s) > 0], 0)
}

// expect: O(n)
spec subset_count_mod(xs: List<Int>) -> Int {
    len([s for s in subsequences(xs) if sum(s) % 3 == 0]) % 1000000007
}

// expect: O(n)
spec segment_products(xs: List<Int>) -> Int {
    sum([product(s) for s in segments(xs)])
}

// expect: O(n)
spec odd_length(xs: List<Int>) -> Int {
    sum([sum(s) for s in segments(xs) if len(s) % 2 == 1])
}

// expect: O(n)
spec with_zero(xs: List<Int>) -> Int {
    len([s for s in segments(xs) if contains(s, 0)])
}

// expect: O(n)
spec nonempty_best(xs: List<Int>) -> Int requires len(xs) > 0 {
    maximum([sum(s) for s in segments(xs) if s != []], first(xs, 0))
}

// expect: O(n)
spec triple_sum(xs: List<Int>) -> Int {
    sum([a * b * c for s in suffixes(xs) for (b, c) in pairs(drop(s, 1)) for a in take(s, 1)])
}

fn alternating(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => x - alternating(rest) }
}

// expect: O(n)
spec best_alternating(xs: List<Int>) -> Int {
    maximum([alternating(s) for s in subsequences(xs)], 0)
}

// expect: O(n)
spec pattern_count(text: List<Int>) -> Int {
    len([s for s in subsequences(text) if s == "abc"])
}

// expect: O(n)
spec horner_sum(xs: List<Int>) -> Int {
    sum([fold(s, 0, |a, d| a * 10 + d) for s in segments(xs)])
}
