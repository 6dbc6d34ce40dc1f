// expect: O(n log n)
spec distinct_points(ps: List<(Int, Int)>) -> Int {
    len(fold(ps, [], |seen, p| if contains(seen, p) { seen } else { [p, ..seen] }))
}
