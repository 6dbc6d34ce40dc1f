// The nth term of the Lucas sequence U(p, q).
// expect: O(log n)
spec lucas_u(p: Int, q: Int, n: Int) -> Int requires n >= 0 {
    if n <= 1 { n } else { p * lucas_u(p, q, n - 1) - q * lucas_u(p, q, n - 2) }
}
