fn go(xs: List<Int>, prev: Int) -> Int {
    match xs { [] => 0, [x, ..rest] => if x > prev { max(1 + go(rest, x), go(rest, prev)) } else { go(rest, prev) } }
}
// expect: O(n^2)
spec lis(xs: List<Int>) -> Int { go(xs, -1000000) }
