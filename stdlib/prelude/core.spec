// The core of the prelude. Each function is written the way that is easiest to reason about.

type Option<T> = None | Some(T)

fn min<T>(a: T, b: T) -> T {
    if a <= b { a } else { b }
}

fn max<T>(a: T, b: T) -> T {
    if a <= b { b } else { a }
}

fn abs(a: Int) -> Int {
    if a < 0 { -a } else { a }
}

// Never negative.
fn gcd(a: Int, b: Int) -> Int decreases abs(b) {
    if b == 0 { abs(a) } else { gcd(b, a % b) }
}

// 1 for n <= 0.
fn pow(a: Int, n: Int) -> Int {
    if n <= 0 {
        1
    } else {
        let root = pow(a, n / 2);
        if n % 2 == 0 { root * root } else { a * root * root }
    }
}

// Rounded down, and 0 for n <= 1.
fn log2(n: Int) -> Int {
    if n <= 1 { 0 } else { 1 + log2(n / 2) }
}

fn fst<A, B>(pair: (A, B)) -> A {
    let (a, _) = pair;
    a
}

fn snd<A, B>(pair: (A, B)) -> B {
    let (_, b) = pair;
    b
}

fn len<T>(xs: List<T>) -> Int {
    match xs {
        [] => 0,
        [_, ..rest] => 1 + len(rest),
    }
}

fn sum(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => x + sum(rest),
    }
}

fn product(xs: List<Int>) -> Int {
    match xs {
        [] => 1,
        [x, ..rest] => x * product(rest),
    }
}

fn all(bs: List<Bool>) -> Bool {
    match bs {
        [] => true,
        [b, ..rest] => b && all(rest),
    }
}

fn any(bs: List<Bool>) -> Bool {
    match bs {
        [] => false,
        [b, ..rest] => b || any(rest),
    }
}

fn maximum<T>(xs: List<T>, floor: T) -> T {
    match xs {
        [] => floor,
        [x, ..rest] => max(x, maximum(rest, floor)),
    }
}

fn minimum<T>(xs: List<T>, ceiling: T) -> T {
    match xs {
        [] => ceiling,
        [x, ..rest] => min(x, minimum(rest, ceiling)),
    }
}

fn first<T>(xs: List<T>, default: T) -> T {
    match xs {
        [] => default,
        [x, ..] => x,
    }
}

fn last<T>(xs: List<T>, default: T) -> T {
    match xs {
        [] => default,
        [x, ..rest] => last(rest, x),
    }
}

// Counts from 0.
fn nth<T>(xs: List<T>, i: Int, default: T) -> T {
    match xs {
        [] => default,
        [x, ..rest] => if i < 0 { default } else if i == 0 { x } else { nth(rest, i - 1, default) },
    }
}

fn take<T>(xs: List<T>, n: Int) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if n <= 0 { [] } else { [x, ..take(rest, n - 1)] },
    }
}

fn drop<T>(xs: List<T>, n: Int) -> List<T> {
    match xs {
        [] => [],
        [_, ..rest] => if n <= 0 { xs } else { drop(rest, n - 1) },
    }
}

fn reverse<T>(xs: List<T>) -> List<T> {
    reverse_onto(xs, [])
}

fn concat<T>(xss: List<List<T>>) -> List<T> {
    match xss {
        [] => [],
        [xs, ..rest] => xs ++ concat(rest),
    }
}

// Stops at the shorter list.
fn zip<A, B>(xs: List<A>, ys: List<B>) -> List<(A, B)> {
    match (xs, ys) {
        ([x, ..xs], [y, ..ys]) => [(x, y), ..zip(xs, ys)],
        _ => [],
    }
}

fn contains<T>(xs: List<T>, wanted: T) -> Bool {
    match xs {
        [] => false,
        [x, ..rest] => x == wanted || contains(rest, wanted),
    }
}

fn map<A, B>(xs: List<A>, f: fn(A) -> B) -> List<B> {
    match xs {
        [] => [],
        [x, ..rest] => [f(x), ..map(rest, f)],
    }
}

fn filter<T>(xs: List<T>, keep: fn(T) -> Bool) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if keep(x) { [x, ..filter(rest, keep)] } else { filter(rest, keep) },
    }
}

// From the left.
fn fold<T, A>(xs: List<T>, acc: A, f: fn(A, T) -> A) -> A {
    match xs {
        [] => acc,
        [x, ..rest] => fold(rest, f(acc, x), f),
    }
}

// Shortest first, from [] to xs.
fn prefixes<T>(xs: List<T>) -> List<List<T>> {
    match xs {
        [] => [[]],
        [x, ..rest] => [[], ..[[x, ..p] for p in prefixes(rest)]],
    }
}

// Longest first, from xs to [].
fn suffixes<T>(xs: List<T>) -> List<List<T>> {
    match xs {
        [] => [[]],
        [_, ..rest] => [xs, ..suffixes(rest)],
    }
}

// [], then for each suffix its non-empty prefixes.
fn segments<T>(xs: List<T>) -> List<List<T>> {
    [[], ..non_empty_segments(xs)]
}

// Those of the tail, then the same with the head in front.
fn subsequences<T>(xs: List<T>) -> List<List<T>> {
    match xs {
        [] => [[]],
        [x, ..rest] => {
            let without = subsequences(rest);
            without ++ [[x, ..s] for s in without]
        }
    }
}

// (xs[i], xs[j]) for all i < j, ordered by i, then j.
fn pairs<T>(xs: List<T>) -> List<(T, T)> {
    match xs {
        [] => [],
        [x, ..rest] => [(x, y) for y in rest] ++ pairs(rest),
    }
}

// Ascending, with ties allowed.
fn is_sorted<T>(xs: List<T>) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => x <= first(rest, x) && is_sorted(rest),
    }
}

// Merge sort.
fn sort<T>(xs: List<T>) -> List<T> {
    match xs {
        [x, y, ..rest] => {
            let (left, right) = deal(rest);
            merge(sort([x, ..left]), sort([y, ..right]))
        }
        _ => xs,
    }
}
