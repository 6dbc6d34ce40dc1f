fn remove(xs: List<Int>, x: Int) -> List<Int> {
    match xs { [] => [], [y, ..rest] => if x == y { rest } else { [y, ..remove(rest, x)] } }
}
// expect: O(n log n)
spec top(xs: List<Int>, k: Int) -> Int {
    if k <= 0 || xs == [] { 0 } else { let m = maximum(xs, first(xs, 0)); m + top(remove(xs, m), k - 1) }
}
