// Pairs of rabbits after n months, written with more cases than it needs.
spec rabbits(n: Int) -> Int requires n >= 0 {
    if n < 2 {
        n
    } else if n == 2 {
        1
    } else if n == 3 {
        2
    } else {
        max(rabbits(n - 1), rabbits(n - 1)) + 1 * rabbits(n - 2)
    }
}
