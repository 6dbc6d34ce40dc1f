fn insert(x: Int, ys: List<Int>) -> List<Int> {
    match ys {
        [y, ..rest] if y < x => [y, ..insert(x, rest)],
        _ => [x, ..ys],
    }
}

// expect: O(n log n)
spec insertion_sort(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => insert(x, insertion_sort(rest)),
    }
}
