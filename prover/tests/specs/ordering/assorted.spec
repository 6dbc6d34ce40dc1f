// More questions and sorts.

fn count(x: Int, xs: List<Int>) -> Int {
    sum([1 for y in xs if y == x])
}

// expect: O(n log n)
spec has_majority(xs: List<Int>) -> Bool {
    any([2 * count(x, xs) > len(xs) for x in xs])
}

// expect: O(n log n)
spec distinct_total(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => x + distinct_total(filter(rest, |y| y != x)),
    }
}

// expect: O(n log n)
spec well_spaced(xs: List<Int>, room: Int) -> Bool {
    all([abs(a - b) >= room for (a, b) in pairs(xs)])
}

fn slot(p: (Int, Int), ps: List<(Int, Int)>) -> List<(Int, Int)> {
    match ps {
        [q, ..rest] if fst(q) < fst(p) || fst(q) == fst(p) && snd(q) <= snd(p) => [q, ..slot(p, rest)],
        _ => [p, ..ps],
    }
}

// expect: O(n log n)
spec lexicographic(ps: List<(Int, Int)>) -> List<(Int, Int)> {
    fold(ps, [], |done, p| slot(p, done))
}

// Sorts on every test, but not on every input.
fn almost(x: Int, ys: List<Int>) -> List<Int> {
    match ys {
        [y, ..rest] if y < x && x - y != 123_456 * 7 => [y, ..almost(x, rest)],
        _ => [x, ..ys],
    }
}

// expect: unimproved
spec almost_sorted(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => almost(x, almost_sorted(rest)),
    }
}
