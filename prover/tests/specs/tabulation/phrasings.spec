// The same few tables, written in many ways.

// expect: O(n m)
spec lcs_drop(xs: List<Int>, ys: List<Int>) -> Int {
    if len(xs) == 0 || len(ys) == 0 { 0 }
    else if first(xs, 0) == first(ys, 0) { 1 + lcs_drop(drop(xs, 1), drop(ys, 1)) }
    else { max(lcs_drop(drop(xs, 1), ys), lcs_drop(xs, drop(ys, 1))) }
}

fn at(xs: List<Int>, i: Int) -> Int { match xs { [] => 0, [x, ..r] => if i == 0 { x } else { at(r, i - 1) } } }

fn dist(a: List<Int>, b: List<Int>, i: Int, j: Int) -> Int {
    if i == 0 { j } else if j == 0 { i } else if at(a, i - 1) == at(b, j - 1) { dist(a, b, i - 1, j - 1) }
    else { 1 + min(dist(a, b, i - 1, j - 1), min(dist(a, b, i - 1, j), dist(a, b, i, j - 1))) }
}

// expect: O(n m log m + n^2)
spec own_at(a: List<Int>, b: List<Int>) -> Int { dist(a, b, len(a), len(b)) }

fn up(n: Int, k: Int) -> Int { if n <= 0 || k <= 0 { 1 } else { down(n - 1, k) + up(n, k - 1) } }

fn down(n: Int, k: Int) -> Int { if n <= 0 { 2 } else { up(n, k) + down(n - 1, k) } }

// expect: O(n m)
spec mutual(n: Int, k: Int) -> Int { up(n, k) }

fn trade(prices: List<Int>, left: Int, holding: Bool) -> Int {
    match prices {
        [] => 0,
        [p, ..rest] => if left == 0 { 0 } else if holding { max(trade(rest, left, true), p + trade(rest, left - 1, false)) }
            else { max(trade(rest, left, false), trade(rest, left, true) - p) },
    }
}

// expect: O(n m)
spec stocks(prices: List<Int>, k: Int) -> Int requires k >= 0 { trade(prices, k, false) }

// expect: O(n m k)
spec three(a: List<Int>, b: List<Int>, c: List<Int>) -> Int {
    match (a, b, c) {
        ([x, ..ar], [y, ..br], [z, ..cr]) => if x == y && y == z { 1 + three(ar, br, cr) } else { max(three(ar, b, c), max(three(a, br, c), three(a, b, cr))) },
        _ => 0,
    }
}

fn longer(a: List<Int>, b: List<Int>) -> List<Int> { if len(a) >= len(b) { a } else { b } }

// expect: O(n m^2)
spec lcs_list(xs: List<Int>, ys: List<Int>) -> List<Int> {
    match (xs, ys) {
        ([x, ..xr], [y, ..yr]) => if x == y { [x, ..lcs_list(xr, yr)] } else { longer(lcs_list(xr, ys), lcs_list(xs, yr)) },
        _ => [],
    }
}

// expect: O(n m)
spec parallel(ws: List<Int>, vs: List<Int>, room: Int) -> Int requires room >= 0 && all([w > 0 for w in ws]) {
    match (ws, vs) {
        ([w, ..wr], [v, ..vr]) => if w > room { parallel(wr, vr, room) } else { max(parallel(wr, vr, room), v + parallel(wr, vr, room - w)) },
        _ => 0,
    }
}

fn pack(ws: List<Int>, vs: List<Int>, i: Int, room: Int) -> Int {
    if i >= len(ws) { 0 } else if nth(ws, i, 0) > room { pack(ws, vs, i + 1, room) }
    else { max(pack(ws, vs, i + 1, room), nth(vs, i, 0) + pack(ws, vs, i + 1, room - nth(ws, i, 0))) }
}

// expect: O(n m + n^2)
spec knap_index(ws: List<Int>, vs: List<Int>, room: Int) -> Int requires room >= 0 && all([w >= 0 for w in ws]) { pack(ws, vs, 0, room) }

// expect: O(n log n)
spec questions(qs: List<(Int, Int)>) -> Int {
    match qs { [] => 0, [(points, skip), ..rest] => max(questions(rest), points + questions(drop(rest, skip))) }
}

// expect: O(n m^2 log m)
spec eggs(e: Int, f: Int) -> Int requires e >= 1 && f >= 0 {
    if f <= 1 || e == 1 { f } else { 1 + minimum([max(eggs(e - 1, x - 1), eggs(e, f - x)) for x in 1..=f], f) }
}

// expect: O(n m log k + n^2 log k)
spec walks(steps: Int, at: Int) -> Int {
    if at < 0 { 0 } else if steps <= 0 { if at == 0 { 1 } else { 0 } } else { walks(steps - 1, at + 1) + walks(steps - 1, at - 1) }
}

// expect: O(n m)
spec wildcard(p: List<Int>, s: List<Int>) -> Bool {
    match (p, s) {
        ([], _) => s == [],
        (['*', ..pr], []) => wildcard(pr, s),
        (['*', ..pr], [_, ..sr]) => wildcard(pr, s) || wildcard(p, sr),
        ([c, ..pr], [d, ..sr]) => (c == '?' || c == d) && wildcard(pr, sr),
        _ => false,
    }
}
