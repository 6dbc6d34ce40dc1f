fn near_any(f: Int, others: List<Int>, spacing: Int) -> Bool {
    match others {
        [] => false,
        [g, ..gs] => abs(f - g) < spacing || near_any(f, gs, spacing),
    }
}

// Are any two frequencies closer than the required spacing?
// expect: O(n log n)
spec interferes(spacing: Int, frequencies: List<Int>) -> Bool {
    match frequencies {
        [] => false,
        [f, ..rest] => near_any(f, rest, spacing) || interferes(spacing, rest),
    }
}
