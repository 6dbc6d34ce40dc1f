// The number of moves that the Towers of Hanoi take.
// expect: O(log n)
spec moves(discs: Int) -> Int requires discs >= 0 {
    if discs == 0 { 0 } else { moves(discs - 1) + 1 + moves(discs - 1) }
}
