// The length of a longest common subsequence.
// expect: O(n m)
spec common(xs: List<Int>, ys: List<Int>) -> Int {
    match (xs, ys) {
        ([x, ..xr], [y, ..yr]) if x == y => 1 + common(xr, yr),
        ([_, ..xr], [_, ..yr]) => max(common(xr, ys), common(xs, yr)),
        _ => 0,
    }
}
