// There is nothing to gain here, and nothing may be lost.
// expect: unimproved
spec already_linear(xs: List<Int>) -> Int {
    fold(xs, 7, |hash, x| (hash * hash + x) % 1_000_003)
}
