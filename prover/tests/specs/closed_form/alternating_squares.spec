// 1 - 4 + 9 - 16 + ... up to the square of n.
// expect: O(1)
spec alternating(n: Int) -> Int {
    fold(1..=n, 0, |s, k| if k % 2 == 0 { s - k * k } else { s + k * k })
}
