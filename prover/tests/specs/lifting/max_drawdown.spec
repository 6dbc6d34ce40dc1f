fn peak_so_far(equity: List<Int>, day: Int) -> Int {
    maximum(take(equity, day), nth(equity, day, 0))
}

// The deepest fall of an equity curve below its earlier peak.
// expect: O(n)
spec max_drawdown(equity: List<Int>) -> Int {
    maximum([peak_so_far(equity, day) - nth(equity, day, 0) for day in 0..len(equity)], 0)
}
