// Programs that each lean on one part of the machine.

type Tree = Leaf | Node(Tree, Int, Tree)

fn add(a: Int, b: Int) -> Int { a + b }

fn same_tree(t: Tree) -> Tree { t }

fn forever(n: Int) -> Int { forever(n + 1) }

fn bottomless(n: Int) -> Int { 1 + bottomless(n + 1) }

// These two could return what they build. Work on which no result can depend is counted, but not done.
fn hoard(xs: List<Int>) -> Int { if first(xs, 1) == 0 { len(xs) } else { hoard([1, ..xs]) } }

fn swell(n: Int) -> Int { if n == 0 { n } else { swell(n * n) } }

fn depth(n: Int) -> Int { if n == 0 { 0 } else { 1 + depth(n - 1) } }

fn count_down(n: Int) -> List<Int> { if n == 0 { [] } else { [n, ..count_down(n - 1)] } }

fn backwards(xs: List<Int>) -> List<Int> { reverse(xs) }

// 2^n leaves, in n objects.
fn doubled(n: Int, t: Tree) -> Tree { if n == 0 { t } else { doubled(n - 1, Node(t, n, t)) } }

// Makes lists and big integers, and keeps none.
fn churn(n: Int, big: Int) -> Int {
    if n == 0 { big % 1000 } else { churn(n - 1, big + sum([big, n, -big])) }
}

fn even(n: Int) -> Bool { if n == 0 { true } else { odd(n - 1) } }

fn odd(n: Int) -> Bool { if n == 0 { false } else { even(n - 1) } }

fn turn(state: ((Int, Int), Bool)) -> ((Int, Int), Bool) {
    let ((a, b), flag) = state;
    ((b, (a + b) % 1000), !flag)
}

fn turns(n: Int, state: ((Int, Int), Bool)) -> ((Int, Int), Bool) {
    if n == 0 { state } else if n % 64 == 0 { turns(n - 1, turns(3, state)) } else { turns(n - 1, turn(state)) }
}

fn tuples(n: Int) -> Int { fst(fst(turns(n, ((0, 1), true)))) }

// Integers overflow and shrink again, under frames that both engines have pushed.
fn tides(n: Int) -> Int {
    if n == 0 {
        1
    } else {
        let scaled = n * 2 ** (n % 140);
        (tides(n - 1) * 3 + scaled) % 2 ** (55 + n % 90)
    }
}

fn sorted(n: Int) -> List<(Int, Int)> { zip(sort([i * i * 7919 % 10007 * 2 ** (i % 3 * 65) for i in 0..n]), 0..n) }
