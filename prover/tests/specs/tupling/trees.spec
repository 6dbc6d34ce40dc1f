type Tree = Tip | Fork(Tree, Int, Tree)

fn size(t: Tree) -> Int { match t { Tip => 0, Fork(l, _, r) => size(l) + 1 + size(r) } }

fn depth(t: Tree) -> Int { match t { Tip => 0, Fork(l, _, r) => 1 + max(depth(l), depth(r)) } }

fn labels(t: Tree) -> List<Int> { match t { Tip => [], Fork(l, v, r) => labels(l) ++ [v] ++ labels(r) } }

// expect: O(n)
spec is_balanced(t: Tree) -> Bool {
    match t { Tip => true, Fork(l, _, r) => abs(depth(l) - depth(r)) <= 1 && is_balanced(l) && is_balanced(r) }
}

// expect: O(n)
spec heaviest(t: Tree) -> Int {
    match t { Tip => 0, Fork(l, _, r) => max(sum(labels(t)), max(heaviest(l), heaviest(r))) }
}

// expect: O(n)
spec deepest(t: Tree) -> List<Int> {
    match t {
        Tip => [],
        Fork(Tip, v, Tip) => [v],
        Fork(l, _, r) => if depth(l) >= depth(r) { deepest(l) } else { deepest(r) },
    }
}

// expect: O(n)
spec annotated(t: Tree) -> Tree {
    match t { Tip => Tip, Fork(l, _, r) => Fork(annotated(l), size(t), annotated(r)) }
}

// expect: O(n)
spec sizes(t: Tree) -> List<Int> {
    match t { Tip => [], Fork(l, _, r) => sizes(l) ++ [size(t)] ++ sizes(r) }
}

fn below(t: Tree) -> Int { match t { Tip => 0, Fork(l, _, r) => independent(l) + independent(r) } }

// expect: O(n)
spec independent(t: Tree) -> Int {
    match t { Tip => 0, Fork(l, v, r) => max(v + below(l) + below(r), independent(l) + independent(r)) }
}

fn cost(t: Tree, level: Int) -> Int {
    match t { Tip => 0, Fork(l, v, r) => level * size(t) + v + cost(l, level + 1) + cost(r, level + 1) }
}

// expect: O(n)
spec total_cost(t: Tree) -> Int { cost(t, 0) }

// expect: O(n)
spec is_search_tree(t: Tree) -> Bool {
    match t {
        Tip => true,
        Fork(l, v, r) => all([x < v for x in labels(l)]) && all([x > v for x in labels(r)]) && is_search_tree(l) && is_search_tree(r),
    }
}

// expect: O(n)
spec kth(t: Tree, k: Int) -> Option<Int> {
    match t {
        Tip => None,
        Fork(l, v, r) => if k < size(l) { kth(l, k) } else if k == size(l) { Some(v) } else { kth(r, k - size(l) - 1) },
    }
}

type Person = Person(Int, List<Person>)

fn payroll(p: Person) -> Int { match p { Person(pay, staff) => pay + sum([payroll(s) for s in staff]) } }

// expect: O(n)
spec overpaid(p: Person) -> Int {
    match p {
        Person(pay, staff) => sum(map(staff, overpaid)) + if 2 * pay > payroll(p) { 1 } else { 0 },
    }
}

type Expr = Lit(Int) | Sum(Expr, Expr) | Ratio(Expr, Expr)

fn value(e: Expr) -> Int { match e { Lit(n) => n, Sum(a, b) => value(a) + value(b), Ratio(a, b) => value(a) / value(b) } }

// expect: O(n)
spec is_safe(e: Expr) -> Bool {
    match e { Lit(_) => true, Sum(a, b) => is_safe(a) && is_safe(b), Ratio(a, b) => is_safe(a) && is_safe(b) && value(b) != 0 }
}
