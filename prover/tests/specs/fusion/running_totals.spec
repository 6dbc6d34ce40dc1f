// The balance after each transaction, starting from zero.
// expect: O(n)
spec running_totals(xs: List<Int>) -> List<Int> {
    [sum(p) for p in prefixes(xs)]
}
