// The sum of the depths of all nodes in a full binary tree with that many levels.
// expect: O(log n)
spec total_depth(levels: Int) -> Int {
    sum([depth * pow(2, depth) for depth in 0..levels])
}
