// The sum of the squared distances between all pairs of points on a line.
// expect: O(n)
spec pair_spread(xs: List<Int>) -> Int {
    sum([(a - b) * (a - b) for (a, b) in pairs(xs)])
}
