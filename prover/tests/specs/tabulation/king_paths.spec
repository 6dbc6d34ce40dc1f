// The routes of a king that only moves east, north or north-east to (x, y).
// expect: O(n m)
spec king_paths(x: Int, y: Int) -> Int requires x >= 0 && y >= 0 {
    if x == 0 || y == 0 { 1 } else { king_paths(x - 1, y) + king_paths(x, y - 1) + king_paths(x - 1, y - 1) }
}
