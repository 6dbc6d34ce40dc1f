// expect: O(n log n)
spec busiest(ms: List<(Int, Int)>) -> Int {
    maximum([len([1 for (s, e) in ms if s <= t && t < e]) for (t, _) in ms], 0)
}
