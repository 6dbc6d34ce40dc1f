// expect: O(n + m)
spec moving_sums(xs: List<Int>, k: Int) -> List<Int> requires k > 0 {
    [sum([nth(xs, j, 0) for j in i..i + k]) for i in 0..len(xs) - k + 1]
}
