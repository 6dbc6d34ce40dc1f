// The largest sum of any run of neighbouring elements.
// expect: O(n)
spec best_run(xs: List<Int>) -> Int {
    maximum([sum(s) for s in segments(xs)], 0)
}
