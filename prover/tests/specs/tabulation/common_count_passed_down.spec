fn go(a: List<Int>, b: List<Int>, count: Int) -> Int {
    match (a, b) {
        ([x, ..xs], [y, ..ys]) => if x == y { go(xs, ys, count + 1) } else { max(go(xs, b, count), go(a, ys, count)) },
        _ => count,
    }
}
// expect: O(n m)
spec lcs(a: List<Int>, b: List<Int>) -> Int { go(a, b, 0) }
