// expect: O(n)
spec best(xs: List<Int>, k: Int) -> Int {
    match xs { [] => 0, [_, ..rest] => if len(xs) < k { 0 } else { max(sum(take(xs, k)), best(rest, k)) } }
}
