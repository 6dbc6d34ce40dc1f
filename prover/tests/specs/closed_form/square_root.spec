// The bound of a loop that counts up to a square root is read as a root.

fn pairs_from(n: Int, d: Int, seen: Int) -> Int {
    if d * d > n || seen == 5 {
        seen
    } else {
        pairs_from(n, d + 2, if n % d == 0 { seen * 3 % 7 + d } else { seen })
    }
}

fn twice(n: Int, k: Int) -> Int {
    if k <= 0 { 0 } else { pairs_from(n, 1, 0) + twice(n, k - 1) }
}

// expect: O(n^0.5)
spec small(n: Int, k: Int) -> Int {
    twice(n, k)
}
