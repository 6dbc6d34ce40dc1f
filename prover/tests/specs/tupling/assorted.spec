type Folder = File(Int) | Both(Folder, Folder) | Link(Folder)

fn bytes(f: Folder) -> Int {
    match f { File(size) => size, Both(a, b) => bytes(a) + bytes(b), Link(target) => bytes(target) }
}

// expect: O(n)
spec over_quota(quota: Int, f: Folder) -> Int {
    let own = if bytes(f) > quota { 1 } else { 0 };
    own + match f {
        File(_) => 0,
        Both(a, b) => over_quota(quota, a) + over_quota(quota, b),
        Link(target) => over_quota(quota, target),
    }
}

fn glue<T>(front: List<T>, back: List<T>) -> List<T> {
    match front { [] => back, [h, ..t] => [h, ..glue(t, back)] }
}

// expect: O(n)
spec undo_log(moves: List<(Int, Int)>) -> List<(Int, Int)> {
    match moves {
        [] => [],
        [(from, to), ..later] => if from == to { undo_log(later) } else { glue(undo_log(later), [(to, from)]) },
    }
}

// expect: O(n)
spec stock_levels(opening: Int, changes: List<(Bool, Int)>) -> List<Int> {
    map(prefixes(changes), |history| opening + sum([if arrives { n } else { -n } for (arrives, n) in history]))
}

type Mobile = Weight(Int) | Rod(Int, Mobile, Int, Mobile)

fn weights(m: Mobile) -> List<Int> {
    match m { Weight(w) => [w], Rod(_, left, _, right) => weights(left) ++ weights(right) }
}

// expect: O(n)
spec hangs_level(m: Mobile) -> Bool {
    match m {
        Weight(_) => true,
        Rod(a, left, b, right) => all([a * sum(weights(left)) == b * sum(weights(right)), hangs_level(left), hangs_level(right)]),
    }
}

// expect: O(n)
spec checksum(text: List<Int>) -> Int {
    if text == [] { 0 } else { (first(text, 0) * len(text) + checksum(drop(text, 1))) % 97 }
}

type Trie = End | Branch(Bool, Trie, Trie)

fn words(t: Trie) -> Int {
    match t { End => 0, Branch(stops, zero, one) => words(zero) + words(one) + if stops { 1 } else { 0 } }
}

// expect: O(n)
spec trimmed(t: Trie) -> Trie {
    if words(t) == 0 {
        End
    } else {
        match t { End => End, Branch(stops, zero, one) => Branch(stops, trimmed(zero), trimmed(one)) }
    }
}
