// The remainder of the number written with that many ones.
// expect: O(log n)
spec repunit_mod(digits: Int, divisor: Int) -> Int requires divisor > 0 {
    fold(1..=digits, 0, |value, _| value * 10 + 1) % divisor
}
