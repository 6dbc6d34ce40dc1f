type Tree = Leaf | Node(Tree, Int, Tree)

// expect: O(n)
spec post_order(t: Tree) -> List<Int> {
    match t { Leaf => [], Node(l, v, r) => post_order(l) ++ post_order(r) ++ [v] }
}

fn labels(t: Tree) -> List<Int> {
    match t { Leaf => [], Node(l, v, r) => labels(l) ++ [v] ++ labels(r) }
}

// expect: O(n)
spec positives(t: Tree) -> Int { len([x for x in labels(t) if x > 0]) }

// expect: O(n)
spec between(t: Tree, low: Int, high: Int) -> List<Int> { filter(labels(t), |x| low <= x && x <= high) }

// expect: O(n)
spec descending(t: Tree) -> List<Int> { reverse(labels(t)) }

// expect: O(n)
spec depths(t: Tree) -> List<Int> {
    match t { Leaf => [0], Node(l, _, r) => [d + 1 for d in depths(l) ++ depths(r)] }
}

// expect: O(n)
spec path_sums(t: Tree) -> List<Int> {
    match t { Leaf => [0], Node(l, v, r) => map(path_sums(l), |s| s + v) ++ map(path_sums(r), |s| s + v) }
}

type Expr = Num(Int) | Neg(Expr) | Add(Expr, Expr) | Mul(Expr, Expr)
type Op = Push(Int) | Negate | Plus | Times

// expect: O(n)
spec compile(e: Expr) -> List<Op> {
    match e {
        Num(n) => [Push(n)],
        Neg(a) => compile(a) ++ [Negate],
        Add(a, b) => compile(a) ++ compile(b) ++ [Plus],
        Mul(a, b) => (compile(a) ++ compile(b)) ++ [Times],
    }
}

// expect: O(n)
spec render(e: Expr) -> List<Int> {
    match e {
        Num(n) => ['0' + n % 10],
        Neg(a) => "-" ++ render(a),
        Add(a, b) => concat(["(", render(a), " + ", render(b), ")"]),
        Mul(a, b) => render(a) ++ " * " ++ render(b),
    }
}

type Rope = Text(List<Int>) | Join(Rope, Rope)

// expect: O(n)
spec contents(rope: Rope) -> List<Int> {
    match rope { Text(text) => text, Join(a, b) => contents(a) ++ contents(b) }
}

type Rose = Rose(Int, List<Rose>)

// expect: O(n)
spec bottom_up(t: Rose) -> List<Int> {
    match t { Rose(v, children) => concat([bottom_up(child) for child in children]) ++ [v] }
}

// expect: O(n)
spec top_down(t: Rose) -> List<Int> {
    match t { Rose(v, children) => [v, ..[x for child in children for x in top_down(child)]] }
}

fn forest(ts: List<Rose>) -> List<Int> {
    match ts { [] => [], [t, ..rest] => tips(t) ++ forest(rest) }
}

// expect: O(n)
spec tips(t: Rose) -> List<Int> {
    match t { Rose(v, []) => [v], Rose(_, children) => forest(children) }
}
