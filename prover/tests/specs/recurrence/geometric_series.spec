// 1 + r + r^2 + ... for the given number of terms, modulo m.
// expect: O(log n)
spec geometric(r: Int, terms: Int, m: Int) -> Int requires m > 0 {
    sum([r ** i for i in 0..terms]) % m
}
