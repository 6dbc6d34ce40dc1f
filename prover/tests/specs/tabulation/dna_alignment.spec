const GAP: Int = -1;

fn similarity(a: Int, b: Int) -> Int {
    if a == b { 1 } else { -1 }
}

// The best global alignment score of two sequences.
// expect: O(n m)
spec align(read: List<Int>, reference: List<Int>) -> Int {
    match (read, reference) {
        ([], []) => 0,
        ([], [_, ..bs]) => GAP + align([], bs),
        ([_, ..rs], []) => GAP + align(rs, []),
        ([r, ..rs], [b, ..bs]) =>
            maximum([GAP + align(rs, reference), GAP + align(read, bs)], similarity(r, b) + align(rs, bs)),
    }
}
