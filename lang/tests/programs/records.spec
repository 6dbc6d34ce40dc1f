//> Order(customer: "Acme", total: 12.50, id: 1) => Order(id: 1, customer: "Acme", total: 12.50)
//> (Order(..ORDER, id: 2).id, ORDER.customer, ORDER.total * 2 - 0.05, Order(3, total: 0, customer: "").id) => (2, "Bolt", 5.95, 3)
//> (-0.05, ORDER.total > 2.99, 3.01 > ORDER.total, renamed(ORDER)) => (-0.05, true, true, Order(id: 7, customer: "Bolt!", total: 3.00))
//> ([s.type for s in SHAPES], map(SHAPES, area)) => (["round", "flat"], [3, 6])
//> { let mut s = SHAPES[1]; s.type = "odd"; s } => Box(width: 2, height: 3, type: "odd")
//> (((1, 2), 3).0.1, Point(4, 5).1, swapped((1, "a"))) => (2, 5, ("a", 1))
//> (corner(["ab", "cd"]), corner([])) => (100, 0)
//> ([1][1], [true][1], [[1]][1], [Some(1)][1], [(1, "a")][1], SHAPES[2]) => (0, false, [], None, (0, ""), Disc(type: "", radius: 0))
//> ([Fork(Tip(1), Tip(2))][1], [Node(Leaf, 1, Leaf)][1]) => (Tip(0), Leaf)
//> ("hello"[1..3], "hello"[3..], "hello"[..=1], "hello"[4..2], [1, 2][0 - 5..9], [1][..]) => ("el", "lo", "he", "", [1, 2], [1])
//> ("ab" < "b", "ab" < "abc", "b" <= "b", false < true, None < Some(0), (1, "b") > (1, "a"), Leaf < Node(Leaf, 0, Leaf)) => (true, true, true, true, true, true, false)
//> (sort(["pear", "apple", ""]), max((1, 2), (1, 3)), minimum(["b", "a"], "z"), is_sorted([true, false])) => (["", "apple", "pear"], (1, 3), "a", false)
//> (largest(["a", "c", "b"]), largest([2, 3])) => ("c", 3)
//> (date(2026, 3, 1), date(2024, 2, 30), date(1970, 1, 1) + 0, date(2026, 13, 1) - date(2026, 1, 1)) => (date(2026, 3, 1), date(2024, 3, 1), 0, 365)
//> (date(10000, 1, 1), date(-1, 12, 31)) => (2932897, date(-1, 12, 31))
//> { let texts: List<Text> = ["\"\\\n\u{1b}é'", [-1, 97]]; texts } => ["\"\\\n\u{1b}é'", [-1, 97]]

type Order = Order(id: Int, customer: Name, total: Cents)
type Shape = Disc(type: Text, radius: Int) | Box(width: Int, height: Int, type: Text)
type Point = Point(Int, Int)
type Tree = Node(Tree, Int, Tree) | Leaf
type Bush = Fork(Bush, Bush) | Tip(Int)

alias Grid = List<Name>;
alias Name = Text;
alias Both<A, B> = (A, B);

const ORDER: Order = Order(7, "Bolt", 300);
const SHAPES: List<Shape> = [Disc("round", 1), Box(2, 3, type: "flat")];

fn renamed(order: Order) -> Order {
    let mut changed = order;
    changed.customer ++= "!";
    changed
}

fn area(shape: Shape) -> Int {
    match shape {
        Disc(radius: r, ..) => 3 * r * r,
        Box(w, height: h, type: _) => w * h,
    }
}

fn swapped<A, B>(pair: Both<A, B>) -> Both<B, A> {
    (pair.1, pair.0)
}

fn corner(grid: Grid) -> Int {
    grid[1][1]
}

fn largest<T>(xs: List<T>) -> T {
    let mut best = xs[0];
    for x in xs {
        if x > best { best = x; }
    }
    best
}
