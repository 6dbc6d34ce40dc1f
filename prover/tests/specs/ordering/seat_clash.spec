// expect: O(n log n)
spec clash(seats: List<(Int, Int)>) -> Bool {
    match seats { [] => false, [s, ..rest] => contains(rest, s) || clash(rest) }
}
