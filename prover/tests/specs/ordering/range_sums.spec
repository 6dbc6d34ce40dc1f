// expect: O(m log n + n log n)
spec range_sums(xs: List<Int>, qs: List<(Int, Int)>) -> List<Int> {
    [sum(take(xs, hi)) - sum(take(xs, lo)) for (lo, hi) in qs]
}
