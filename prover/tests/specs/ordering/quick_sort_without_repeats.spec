// expect: O(n log n)
spec ascending_set(xs: List<Int>) -> List<Int> {
    match xs { [] => [], [p, ..rest] => ascending_set([x for x in rest if x < p]) ++ [p] ++ ascending_set([x for x in rest if x > p]) }
}
