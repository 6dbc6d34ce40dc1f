// The sequences of die rolls that land exactly on a square, modulo 1e9+7.
// expect: O(log n)
spec landings(square: Int) -> Int {
    if square < 0 {
        0
    } else if square == 0 {
        1
    } else {
        sum([landings(square - roll) for roll in 1..=6]) % 1_000_000_007
    }
}
