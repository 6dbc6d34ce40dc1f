type Tree = Leaf | Node(Tree, Int, Tree)

fn height(t: Tree) -> Int {
    match t {
        Leaf => 0,
        Node(l, _, r) => 1 + max(height(l), height(r)),
    }
}

// How many nodes break the AVL balance rule.
// expect: O(n)
spec lopsided(t: Tree) -> Int {
    match t {
        Leaf => 0,
        Node(l, _, r) => {
            let here = if abs(height(l) - height(r)) > 1 { 1 } else { 0 };
            here + lopsided(l) + lopsided(r)
        }
    }
}

fn spine(n: Int) -> Tree {
    if n <= 0 { Leaf } else { Node(spine(n - 1), n, Leaf) }
}
