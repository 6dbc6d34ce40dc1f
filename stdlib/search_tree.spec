// A balanced search tree of keys with weights (an AA tree). A key that is added twice has two nodes.

// Branch(rank, left, key, weight, right), where the weight is that of the key and of all on its left.
type KeyTree = Bare | Branch(Int, KeyTree, Int, Int, KeyTree)

fn tree_add(tree: KeyTree, key: Int, weight: Int) -> KeyTree {
    match tree {
        Bare => Branch(1, Bare, key, weight, Bare),
        Branch(rank, left, own, so_far, right) =>
            if key < own {
                tree_split(tree_skew(Branch(rank, tree_add(left, key, weight), own, so_far + weight, right)))
            } else {
                tree_split(Branch(rank, left, own, so_far, tree_add(right, key, weight)))
            },
    }
}

fn tree_rank(tree: KeyTree) -> Int {
    match tree {
        Bare => 0,
        Branch(rank, _, _, _, _) => rank,
    }
}

// Rotates a left child of equal rank to the top. The keys are always in order; testing that makes the rotations keep
// the answers of every tree, so that only the bound depends on an invariant.
fn tree_skew(tree: KeyTree) -> KeyTree {
    match tree {
        Branch(rank, Branch(own, a, x, m, b), y, n, c) if own == rank && x <= y =>
            Branch(rank, a, x, m, Branch(rank, b, y, n - m, c)),
        _ => tree,
    }
}

// Of three nodes of equal rank, raises the middle one.
fn tree_split(tree: KeyTree) -> KeyTree {
    match tree {
        Branch(rank, a, x, m, Branch(_, b, y, n, c)) if tree_rank(c) == rank && x <= y =>
            Branch(rank + 1, Branch(rank, a, x, m, b), y, m + n, c),
        _ => tree,
    }
}

fn total_weight(tree: KeyTree) -> Int {
    match tree {
        Bare => 0,
        Branch(_, _, _, so_far, right) => so_far + total_weight(right),
    }
}

fn weight_below(tree: KeyTree, end: Int) -> Int {
    match tree {
        Bare => 0,
        Branch(_, left, key, so_far, right) =>
            if key < end { so_far + weight_below(right, end) } else { weight_below(left, end) },
    }
}

fn weight_at(tree: KeyTree, wanted: Int) -> Int {
    match tree {
        Bare => 0,
        Branch(_, left, key, so_far, right) =>
            if key < wanted {
                weight_at(right, wanted)
            } else if wanted < key {
                weight_at(left, wanted)
            } else {
                so_far - weight_below(left, key) + weight_below(right, key + 1)
            },
    }
}

fn least_from(tree: KeyTree, from: Int) -> Option<Int> {
    match tree {
        Bare => None,
        Branch(_, left, key, _, right) =>
            if key < from { least_from(right, from) } else { Some(least_of(least_from(left, from), key)) },
    }
}

fn greatest_below(tree: KeyTree, end: Int) -> Option<Int> {
    match tree {
        Bare => None,
        Branch(_, left, key, _, right) =>
            if key < end { Some(greatest_of(greatest_below(right, end), key)) } else { greatest_below(left, end) },
    }
}

fn least_of(found: Option<Int>, key: Int) -> Int {
    match found {
        None => key,
        Some(other) => min(other, key),
    }
}

fn greatest_of(found: Option<Int>, key: Int) -> Int {
    match found {
        None => key,
        Some(other) => max(other, key),
    }
}

// One key for two integers, which no other two have.
fn pair_key(a: Int, b: Int) -> Int {
    diagonal_place(zigzag(a) + zigzag(b), zigzag(a))
}

// 0, -1, 1, -2, 2 and so on become 0, 1, 2, 3, 4.
fn zigzag(a: Int) -> Int {
    if a < 0 { -2 * a - 1 } else { 2 * a }
}

fn diagonal_place(diagonal: Int, place: Int) -> Int {
    diagonal * diagonal + place
}
