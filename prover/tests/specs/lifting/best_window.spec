// expect: O(n + m)
spec best_window(xs: List<Int>, k: Int) -> Int requires k >= 1 {
    maximum([sum(take(drop(xs, i), k)) for i in 0..=len(xs) - k], 0)
}
