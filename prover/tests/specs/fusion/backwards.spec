// A list from its last element to its first.
// expect: O(n)
spec backwards(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => backwards(rest) ++ [x],
    }
}
