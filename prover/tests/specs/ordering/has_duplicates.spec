// expect: O(n log n)
spec has_duplicates(xs: List<Int>) -> Bool {
    any([a == b for (a, b) in pairs(xs)])
}
