fn go(xs: List<Int>, prev: Int, up: Bool) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => if (up && x > prev) || (!up && x < prev) { max(go(rest, prev, up), 1 + go(rest, x, !up)) } else { go(rest, prev, up) },
    }
}
// expect: O(n^2)
spec wiggle(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => 1 + max(go(rest, x, true), go(rest, x, false)) } }
