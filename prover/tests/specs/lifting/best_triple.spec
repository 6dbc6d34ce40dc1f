// expect: O(n)
spec best(xs: List<Int>) -> Int {
    let n = len(xs);
    maximum([nth(xs, i, 0) - nth(xs, j, 0) + nth(xs, k, 0) for i in 0..n for j in i + 1..n for k in j + 1..n], 0)
}
