// Agrees with n(n+1)/2 on every small input, and only there.
// expect: O(1)
spec gap_in_sum(n: Int) -> Int {
    sum([i for i in 1..=n if i * 7 != 8_641_969])
}
