enum Tree {
    Leaf,
    Node(Box<Tree>, Int, Box<Tree>),
}

spec depth(t: Tree) -> Int {
    match t {
        Tree::Leaf => 0,
        Tree::Node(l, _, r) => 1 + max(depth(l), depth(r)),
    }
}
