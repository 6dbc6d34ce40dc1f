// Linear programs that each lean on one part of the machine.

type Tree = Leaf | Node(Tree, Int, Tree)

fn total(xs: List<Int>) -> Int { sum(xs) }

fn total_of_pairs(xs: List<(Int, Int)>) -> Int { sum([a + b for (a, b) in xs]) }

fn deep(n: Int) -> Int { if n == 0 { 0 } else { n % 7 + deep(n - 1) } }

fn mapped(xs: List<Int>) -> Int { sum(reverse(map(xs, |x| x * 3 + 1))) }

fn printed(xs: List<Int>) -> List<Int> { reverse(xs) }

fn spine(n: Int) -> Int { height(grow(n)) }

fn grow(n: Int) -> Tree { if n == 0 { Leaf } else { Node(grow(n - 1), n, Leaf) } }

fn height(t: Tree) -> Int { match t { Leaf => 0, Node(l, _, r) => 1 + max(height(l), height(r)) } }

fn large(n: Int) -> Int { sum(reverse([2 ** 70 + i for i in 0..n])) }

// It makes a list and a large number in each turn, and keeps neither.
fn forgetful(n: Int) -> Int { churn(n, 0) }

fn churn(n: Int, seed: Int) -> Int {
    if n == 0 { seed } else { churn(n - 1, sum(reverse([n, seed, 2 ** 70])) % 1_000_003) }
}
