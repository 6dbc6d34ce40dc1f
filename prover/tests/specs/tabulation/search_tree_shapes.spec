// How many binary search trees hold the keys 1..n.
// expect: O(n^2 log n)
spec num_trees(n: Int) -> Int {
    if n <= 1 { 1 } else { sum([num_trees(root - 1) * num_trees(n - root) for root in 1..=n]) }
}
