// Pascal's triangle.
// expect: O(n m)
spec choose(n: Int, k: Int) -> Int {
    if k < 0 || k > n { 0 } else if k == 0 { 1 } else { choose(n - 1, k - 1) + choose(n - 1, k) }
}
