// The legs of n sheep, counted one sheep at a time.
spec legs(n: Int) -> Int requires n >= 0 {
    if n == 0 { 0 } else { 4 + legs(n - 1) }
}
