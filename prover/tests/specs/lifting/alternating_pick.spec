fn plus_minus(picked: List<Int>) -> Int {
    match picked {
        [] => 0,
        [v, ..rest] => v - plus_minus(rest),
    }
}

// The largest alternating sum, a - b + c - ..., of any subsequence.
// expect: O(n)
spec best_alternating(nums: List<Int>) -> Int {
    maximum(map(subsequences(nums), plus_minus), 0)
}
