fn refine(steps: Int, num: Int, den: Int) -> (Int, Int) requires steps >= 0 {
    if steps == 0 { (num, den) } else { refine(steps - 1, num + 2 * den, num + den) }
}

// The nth continued-fraction approximation of the square root of two, as a fraction.
// expect: O(log n)
spec convergent(n: Int) -> (Int, Int) requires n >= 0 {
    refine(n, 1, 1)
}
