type Tree = Leaf | Node(Tree, Int, Tree)

// The labels of a tree from left to right.
// expect: O(n)
spec in_order(t: Tree) -> List<Int> {
    match t {
        Leaf => [],
        Node(l, v, r) => in_order(l) ++ [v] ++ in_order(r),
    }
}

// Sample input: a tree that leans all the way to the left.
fn spine(n: Int) -> Tree {
    if n <= 0 { Leaf } else { Node(spine(n - 1), n * n % 101, Leaf) }
}
