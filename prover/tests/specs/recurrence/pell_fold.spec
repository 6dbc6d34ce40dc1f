// The nth Pell number.
// expect: O(log n)
spec pell(n: Int) -> Int {
    fst(fold(0..n, (0, 1), |(prev, cur), _| (cur, 2 * cur + prev)))
}
