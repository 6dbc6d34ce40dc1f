// Candidates that keep another state than their specs do.

type Tree = Leaf | Node(Tree, Int, Tree)

fn depth(tree: Tree) -> Int { match tree { Leaf => 0, Node(l, _, r) => 1 + max(depth(l), depth(r)) } }

spec is_perfect(tree: Tree) -> Bool {
    match tree { Leaf => true, Node(l, _, r) => is_perfect(l) && is_perfect(r) && depth(l) == depth(r) }
}

fn levels(tree: Tree) -> Option<Int> {
    match tree {
        Leaf => Some(0),
        Node(l, _, r) => match (levels(l), levels(r)) {
            (Some(a), Some(b)) => if a == b { Some(a + 1) } else { None },
            _ => None,
        },
    }
}

fn by_levels(tree: Tree) -> Bool { match levels(tree) { Some(_) => true, None => false } }

candidate by_levels for is_perfect;

type Key = Put(Int) | Erase

fn edit(keys: List<Key>, text: List<Int>) -> List<Int> {
    match keys { [] => text, [Put(c), ..rest] => edit(rest, text ++ [c]), [Erase, ..rest] => edit(rest, []) }
}

spec typed(keys: List<Key>) -> List<Int> { edit(keys, []) }

fn stacked(keys: List<Key>, stack: List<Int>) -> List<Int> {
    match keys {
        [] => reverse(stack),
        [Put(c), ..rest] => stacked(rest, [c, ..stack]),
        [Erase, ..rest] => stacked(rest, []),
    }
}

fn with_stack(keys: List<Key>) -> List<Int> { stacked(keys, []) }

candidate with_stack for typed;

spec has_pair(xs: List<Int>, total: Int) -> Bool { any([a + b == total for (a, b) in pairs(xs)]) }

fn remembering(xs: List<Int>, total: Int, seen: List<Int>) -> Bool {
    match xs { [] => false, [x, ..rest] => contains(seen, total - x) || remembering(rest, total, [x, ..seen]) }
}

fn by_lookup(xs: List<Int>, total: Int) -> Bool { remembering(xs, total, []) }

candidate by_lookup for has_pair;
