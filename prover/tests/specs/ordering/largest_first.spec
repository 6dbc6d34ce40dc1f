fn pull_largest(best: Int, xs: List<Int>) -> (Int, List<Int>) {
    match xs {
        [] => (best, []),
        [x, ..rest] => {
            let (top, others) = pull_largest(max(best, x), rest);
            (top, [min(best, x), ..others])
        }
    }
}

// The file sizes in descending order, by pulling out the largest each time.
// expect: O(n log n)
spec largest_first(sizes: List<Int>) -> List<Int> decreases len(sizes) {
    match sizes {
        [] => [],
        [s, ..rest] => {
            let (top, others) = pull_largest(s, rest);
            [top, ..largest_first(others)]
        }
    }
}
