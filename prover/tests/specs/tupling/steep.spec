// Is every element larger than the sum of those after it?
// expect: O(n)
spec steep(xs: List<Int>) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => x > sum(rest) && steep(rest),
    }
}
