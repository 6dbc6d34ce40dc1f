// expect: O(n^2 log n)
spec catalan(n: Int) -> Int requires n >= 0 {
    if n == 0 { 1 } else { sum(map(0..n, |k| catalan(k) * catalan(n - 1 - k))) }
}
