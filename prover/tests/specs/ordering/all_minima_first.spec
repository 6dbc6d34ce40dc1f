// expect: O(n log n)
spec ordered(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => { let m = minimum(rest, x); [y for y in xs if y == m] ++ ordered([y for y in xs if y != m]) }
    }
}
