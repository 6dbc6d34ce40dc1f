fn sq(x: Int) -> Int { x * x }

// The square of the sum of 1..n, less the sum of the squares.
// expect: O(1)
spec difference(n: Int) -> Int {
    sq(fold(1..=n, 0, |acc, k| acc + k)) - fold(1..=n, 0, |acc, k| acc + sq(k))
}
