// expect: O(n log n)
spec latest(events: List<(Int, Int)>) -> List<(Int, Int)> {
    match events { [] => [], [e, ..rest] => [e, ..latest([f for f in rest if fst(f) != fst(e)])] }
}
