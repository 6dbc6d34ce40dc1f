// The fewest nodes in an AVL tree of the given height.
// expect: O(log n)
spec min_nodes(height: Int) -> Int requires height >= 0 {
    match height {
        0 => 0,
        1 => 1,
        h => 1 + min_nodes(h - 1) + min_nodes(h - 2),
    }
}
