type Tree<T> = Leaf | Node(Tree<T>, T, Tree<T>)

fn height<T>(t: Tree<T>) -> Int {
    match t {
        Leaf => 0,
        Node(l, _, r) => 1 + max(height(l), height(r)),
    }
}

// The number of nodes on the longest path between any two nodes.
// expect: O(n)
spec diameter(t: Tree<Int>) -> Int {
    match t {
        Leaf => 0,
        Node(l, _, r) => maximum([diameter(l), diameter(r)], height(l) + 1 + height(r)),
    }
}

fn spine(n: Int) -> Tree<Int> {
    if n <= 0 { Leaf } else { Node(spine(n - 1), n, Node(Leaf, 0, Leaf)) }
}
