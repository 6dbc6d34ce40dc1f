fn flush(n: Int) -> Int {
    if n <= 0 { 1 } else if n == 1 { 0 } else { flush(n - 2) + 2 * notched(n - 1) }
}

fn notched(n: Int) -> Int {
    if n <= 0 { 0 } else if n == 1 { 1 } else { flush(n - 1) + notched(n - 2) }
}

// The domino tilings of a 3 by n corridor, modulo 1e9+7.
// expect: O(log n)
spec tilings(n: Int) -> Int requires n >= 0 {
    flush(n) % 1_000_000_007
}
