// The number of complete rows in a staircase built from the coins.
// expect: O(log n)
spec full_rows(coins: Int) -> Int requires coins >= 0 {
    len([k for k in 1..=coins if k * (k + 1) / 2 <= coins])
}
