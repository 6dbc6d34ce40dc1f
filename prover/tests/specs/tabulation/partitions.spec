fn parts_up_to(total: Int, largest: Int) -> Int {
    if total == 0 {
        1
    } else if total < 0 || largest <= 0 {
        0
    } else {
        parts_up_to(total - largest, largest) + parts_up_to(total, largest - 1)
    }
}

// The number of ways to write n as an unordered sum of positive integers.
// expect: O(n^2 log n)
spec partitions(n: Int) -> Int requires n >= 0 {
    parts_up_to(n, n)
}
