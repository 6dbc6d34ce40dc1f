// expect: O(n l log m + log k)
spec can_split(xs: List<Int>) -> Bool requires all([x >= 0 for x in xs]) {
    any([2 * sum(s) == sum(xs) for s in subsequences(xs)])
}
