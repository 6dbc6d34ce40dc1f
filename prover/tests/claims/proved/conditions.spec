// Loops whose verification conditions take lemmas of their own.

spec rank(xs: List<Int>, key: Int) -> Int requires is_sorted(xs) { len([x for x in xs if x <= key]) }

fn narrow(xs: List<Int>, key: Int, first: Int, last: Int) -> Int {
    if first > last {
        first
    } else {
        let probe = (first + last) / 2;
        if nth(xs, probe, 0) > key { narrow(xs, key, first, probe - 1) } else { narrow(xs, key, probe + 1, last) }
    }
}

fn upper_bound(xs: List<Int>, key: Int) -> Int { narrow(xs, key, 0, len(xs) - 1) }

candidate upper_bound for rank;

spec root(n: Int) -> Int requires n >= 0 { maximum([r for r in 0..=n if r * r <= n], 0) }

fn halve(n: Int, low: Int, high: Int) -> Int {
    let middle = (low + high + 1) / 2;
    if low >= high { low } else if middle * middle <= n { halve(n, middle, high) } else { halve(n, low, middle - 1) }
}

fn by_halving(n: Int) -> Int { halve(n, 0, n) }

candidate by_halving for root;

spec worst_fall(xs: List<Int>) -> Int { maximum([a - b for (a, b) in pairs(xs)], 0) }

fn track(xs: List<Int>, worst: Int, peak: Int) -> Int {
    match xs {
        [] => worst,
        [x, ..rest] => if x > peak { track(rest, worst, x) } else { track(rest, max(worst, peak - x), peak) },
    }
}

fn drawdown(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => track(rest, 0, x) } }

candidate drawdown for worst_fall;

spec residue(x: Int, n: Int, p: Int) -> Int requires n >= 0 && p > 1 { x ** n % p }

fn bits(x: Int, n: Int, p: Int, result: Int) -> Int {
    if n <= 0 {
        result
    } else if n % 2 == 0 {
        bits(x * x % p, n / 2, p, result)
    } else {
        bits(x * x % p, n / 2, p, result * x % p)
    }
}

fn by_bits(x: Int, n: Int, p: Int) -> Int { bits(x, n, p, 1) }

candidate by_bits for residue;
