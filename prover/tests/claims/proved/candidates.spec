type Tree = Leaf | Node(Tree, Int, Tree)

fn nodes(tree: Tree) -> Int { match tree { Leaf => 0, Node(l, _, r) => nodes(l) + 1 + nodes(r) } }

fn leaves(tree: Tree) -> Int { match tree { Leaf => 1, Node(l, _, r) => leaves(l) + leaves(r) } }

fn height(tree: Tree) -> Int { match tree { Leaf => 0, Node(l, _, r) => 1 + max(height(l), height(r)) } }

spec in_order(tree: Tree) -> List<Int> { match tree { Leaf => [], Node(l, x, r) => in_order(l) ++ [x] ++ in_order(r) } }

fn onto(tree: Tree, after: List<Int>) -> List<Int> {
    match tree { Leaf => after, Node(l, x, r) => onto(l, [x, ..onto(r, after)]) }
}

fn accumulated(tree: Tree) -> List<Int> { onto(tree, []) }

candidate accumulated for in_order within nodes(tree);

spec total(tree: Tree) -> Int { sum(in_order(tree)) }

fn added_up(tree: Tree) -> Int { match tree { Leaf => 0, Node(l, x, r) => added_up(l) + x + added_up(r) } }

candidate added_up for total within leaves(tree);

spec first_of(tree: Tree, default: Int) -> Int { first(in_order(tree), default) }

fn leftmost(tree: Tree, default: Int) -> Int { match tree { Leaf => default, Node(l, x, _) => leftmost(l, x) } }

candidate leftmost for first_of within height(tree);

spec running_totals(xs: List<Int>) -> List<Int> { [sum(p) for p in prefixes(xs)] }

fn scan(xs: List<Int>, so_far: Int) -> List<Int> {
    match xs { [] => [so_far], [x, ..rest] => [so_far, ..scan(rest, so_far + x)] }
}

fn scanned(xs: List<Int>) -> List<Int> { scan(xs, 0) }

candidate scanned for running_totals within len(xs);

spec power(base: Int, n: Int) -> Int { if n <= 0 { 1 } else { base * power(base, n - 1) } }

fn by_halving(base: Int, n: Int) -> Int {
    if n <= 0 { 1 } else { by_halving(base * base, n / 2) * if n % 2 == 0 { 1 } else { base } }
}

candidate by_halving for power within log2(n);
