// expect: O(n m)
spec edit_distance(xs: List<Int>, ys: List<Int>) -> Int {
    match (xs, ys) {
        ([], _) => len(ys),
        (_, []) => len(xs),
        ([x, ..xr], [y, ..yr]) => {
            let replace = edit_distance(xr, yr) + if x == y { 0 } else { 1 };
            min(replace, 1 + min(edit_distance(xr, ys), edit_distance(xs, yr)))
        }
    }
}
