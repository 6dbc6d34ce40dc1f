type Bin = Nil | Bin(Bin, Int, Bin)

fn count(t: Bin) -> Int {
    match t {
        Nil => 0,
        Bin(l, _, r) => 1 + count(l) + count(r),
    }
}

fn total(t: Bin) -> Int {
    match t {
        Nil => 0,
        Bin(l, v, r) => v + total(l) + total(r),
    }
}

// expect: O(n)
spec tilt(t: Bin) -> Int {
    match t {
        Nil => 0,
        Bin(l, _, r) => abs(total(l) - total(r)) + tilt(l) + tilt(r),
    }
}

// expect: O(n)
spec at_average(t: Bin) -> Int {
    match t {
        Nil => 0,
        Bin(l, v, r) =>
            at_average(l) + at_average(r) + if v == total(t) / count(t) { 1 } else { 0 },
    }
}

// expect: O(n)
spec leaves(t: Bin) -> List<Int> {
    match t {
        Nil => [],
        Bin(Nil, v, Nil) => [v],
        Bin(l, _, r) => leaves(l) ++ leaves(r),
    }
}

// expect: O(n)
spec leftist(t: Bin) -> Bin {
    match t {
        Nil => Nil,
        Bin(l, v, r) =>
            if count(l) >= count(r) {
                Bin(leftist(l), v, leftist(r))
            } else {
                Bin(leftist(r), v, leftist(l))
            },
    }
}

fn smallest(t: Bin) -> Option<Int> {
    match t {
        Nil => None,
        Bin(l, v, _) => match smallest(l) {
            None => Some(v),
            found => found,
        },
    }
}

fn biggest(t: Bin) -> Option<Int> {
    match t {
        Nil => None,
        Bin(_, v, r) => match biggest(r) {
            None => Some(v),
            found => found,
        },
    }
}

// expect: O(n)
spec ordered(t: Bin) -> Bool {
    match t {
        Nil => true,
        Bin(l, v, r) =>
            ordered(l)
                && ordered(r)
                && (match biggest(l) {
                    None => true,
                    Some(m) => m <= v,
                })
                && (match smallest(r) {
                    None => true,
                    Some(m) => v <= m,
                }),
    }
}

fn rev(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..r] => rev(r) ++ [x],
    }
}

// expect: O(n)
spec palindrome(xs: List<Int>) -> Bool {
    rev(xs) == xs
}

// expect: O(n)
spec suffix_products(xs: List<Int>) -> List<Int> {
    [product(s) % 1009 for s in suffixes(xs)]
}

// expect: O(n)
spec lows(xs: List<Int>) -> List<Int> {
    [minimum(p, first(xs, 0)) for p in prefixes(xs)]
}

// expect: O(n)
spec nonempty_sums(xs: List<Int>) -> List<Int> {
    [sum(p) for p in drop(prefixes(xs), 1)]
}

// expect: O(n)
spec suffix_minima(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..r] => [minimum(r, x), ..suffix_minima(r)],
    }
}

// expect: O(n)
spec poly(cs: List<Int>, x: Int) -> Int {
    match cs {
        [] => 0,
        [c, ..r] => (c * pow(x, len(r)) + poly(r, x)) % 1000003,
    }
}

// expect: O(n)
spec stutter(xs: List<Int>) -> List<Int> {
    fold(xs, [], |acc, x| acc ++ [x] ++ [x])
}

// expect: O(n)
spec numbered(xs: List<Int>) -> List<(Int, Int)> {
    fold(xs, [], |acc, x| acc ++ [(len(acc), x)])
}

// expect: O(n)
spec countdown(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..r] => countdown(r) ++ [x + len(r)],
    }
}

// expect: O(n)
spec spread(xs: List<Int>) -> List<Int> {
    [maximum(p, 0) - minimum(p, 0) for p in prefixes(xs)]
}

// expect: O(log n)
spec hanoi(n: Int) -> Int {
    if n <= 0 { 0 } else { hanoi(n - 1) + 1 + hanoi(n - 1) }
}

// expect: O(n)
spec interleave(xs: List<Int>, ys: List<Int>) -> List<Int> {
    match (xs, ys) {
        ([x, ..a], [y, ..b]) => interleave(a, b) ++ [x, y],
        _ => [],
    }
}
