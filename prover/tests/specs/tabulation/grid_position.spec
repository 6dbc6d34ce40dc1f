fn paths(at: (Int, Int)) -> Int {
    let (r, c) = at;
    if r <= 0 || c <= 0 { 1 } else { paths((r - 1, c)) + paths((r, c - 1)) }
}
// expect: O(n m)
spec routes(rows: Int, cols: Int) -> Int { paths((rows, cols)) }
