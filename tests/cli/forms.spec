// Each `try` line is evaluated by specc, and by its translation to Rust.

// try: [(a / b, a % b) for a in [-7, 0, 7] for b in -2..=2]
// try: (2147483647 + 1, 65536 * 65536, 1 / 0, 10 - (3 - 2), -2 ** 2, 2 ** -1, 3 < 4, 100000000000 * BIG, BIG == BIG + 0)
// try: (len([]), [] == [1], "ab" ++ "c", zip(1..4, [true, false]), sort([3, 1, 2]), segments([1, 2]))
// try: (map([1, 2], Some), map([(1, true)], snd), fold(1..5, 0, |sum, x| sum + x), filter(1..9, |x| x % 3 == 0))
// try: [[y for y in 0..x if y != 1 if !(y > 3 || y < 0)] for x in 3..6]
const BIG: Int = 340282366920938463463374607431768211456;

// try: [kind(xs) for xs in [[], [0], [5], [1, 1], [1, 2, 3], "hi", [-1, 2]]]
fn kind(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [0] => 1,
        "hi" => 2,
        [-1, ..] => 3,
        [a, b] if a == b || a > 9 => 4,
        [_] => 5,
        [_, _, ..rest] => 6 + len(rest),
    }
}

type Rose<T> = Rose(T, List<Rose<T>>)
type Value = Self | Pair((Value, Int), Bool)

// try: (total(Rose(1, [Rose(2, []), Rose(3, [Rose(4, [])])])), unpack(Pair((Pair((Self, 2), false), 3), true)))
fn total(rose: Rose<Int>) -> Int {
    let Rose(label, children) = rose;
    label + sum(map(children, total))
}

fn unpack(value: Value) -> Int {
    match (value, 1) {
        (Pair((inner, n), true), _) => n + unpack(inner),
        whole => 1 + if fst(whole) == Self { 1 } else { 2 },
    }
}

// Names that mean something else in Rust, or in the module.
// try: loop(5, 0, 7)
fn loop(self: Int, int: Int, ensures: Int) -> Int requires 9 > ensures {
    let len = len([self]);
    let self = self - len;
    let unused = 1;
    if self < 0 { int } else { loop(self, int + 2, ensures) }
}

// try: { let (a, _, _, _, _, _, _, _, _, _, _, _, m) = wide(1); (a, m, wide(1) == wide(2)) }
fn wide(n: Int) -> (Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int) {
    (n, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13 * n)
}

// Calls, comparisons, drops and printing, all far deeper than a stack.
// try: (len(0..1000000), is_even(1000001), tower(200000) == tower(200000))
// try: tower(50000)
type Tower = Ground | Floor(Tower)

fn tower(n: Int) -> Tower {
    if n <= 0 { Ground } else { Floor(tower(n - 1)) }
}

fn is_even(n: Int) -> Bool {
    n == 0 || is_odd(n - 1)
}

fn is_odd(n: Int) -> Bool {
    n != 0 && is_even(n - 1)
}

// try: unread(3, 4)
fn unread(items: Int, spare: Int) -> Int {
    if items == 0 { 0 } else { unread(items - 1, 5) }
}
