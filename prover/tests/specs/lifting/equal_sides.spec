// expect: O(n)
spec pivot(xs: List<Int>) -> Int {
    first([i for i in 0..len(xs) if sum([nth(xs, j, 0) for j in 0..i]) == sum([nth(xs, j, 0) for j in i + 1..len(xs)])], -1)
}
