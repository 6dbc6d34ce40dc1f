// Questions from job interviews.

fn add_value(x: Int, set: List<Int>) -> List<Int> {
    match set {
        [] => [x],
        [y, ..rest] => if x < y { [x, y, ..rest] } else if x == y { set } else { [y, ..add_value(x, rest)] },
    }
}

// expect: O(n log n)
spec sorted_values(xs: List<Int>) -> List<Int> {
    fold(xs, [], |set, x| add_value(x, set))
}

// expect: O(n log n)
spec first_missing(xs: List<Int>) -> Int {
    first([v for v in 0..=len(xs) if !contains(xs, v)], 0)
}

fn distinct_from(xs: List<Int>, found: Int) -> Int {
    match xs {
        [] => found,
        [x, ..rest] => distinct_from(rest, if any([x == y for y in rest]) { found } else { found + 1 }),
    }
}

// expect: O(n log n)
spec distinct_values(xs: List<Int>) -> Int {
    distinct_from(xs, 0)
}

fn nearest(x: Int, ys: List<Int>) -> Option<Int> {
    match ys {
        [] => None,
        [y, ..rest] => match nearest(x, rest) {
            None => Some(abs(x - y)),
            Some(d) => Some(min(d, abs(x - y))),
        },
    }
}

// expect: O(n log n)
spec closest_pair(xs: List<Int>) -> Option<Int> {
    match xs {
        [] => None,
        [x, ..rest] => match (nearest(x, rest), closest_pair(rest)) {
            (Some(a), Some(b)) => Some(min(a, b)),
            (Some(a), None) => Some(a),
            (None, other) => other,
        },
    }
}

fn pass(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x] => [x],
        [x, y, ..rest] => [min(x, y), ..pass([max(x, y), ..rest])],
    }
}

fn passes(xs: List<Int>, n: Int) -> List<Int> {
    if n <= 0 { xs } else { pass(passes(xs, n - 1)) }
}

// expect: O(n log n)
spec median(xs: List<Int>) -> Int {
    nth(passes(xs, len(xs)), len(xs) / 2, 0)
}
