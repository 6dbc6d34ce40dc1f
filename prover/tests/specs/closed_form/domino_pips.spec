// The total number of pips in a double-n set of dominoes.
// expect: O(1)
spec pips(n: Int) -> Int {
    sum([low + high for low in 0..=n for high in low..=n])
}
