// Every way to choose elements, no two of them adjacent.
fn choices(xs: List<Int>) -> List<List<Int>> {
    match xs {
        [] => [[]],
        [x] => [[], [x]],
        [x, y, ..rest] => choices([y, ..rest]) ++ [[x, ..c] for c in choices(rest)],
    }
}

// expect: O(n)
spec no_neighbours(xs: List<Int>) -> Int {
    maximum(map(choices(xs), sum), 0)
}
