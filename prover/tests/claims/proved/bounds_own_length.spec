// A merge sort that counts with a length of its own.
// Each spec only calls its candidate, so that the bound is all there is to prove.

fn weave(xs: List<Int>, ys: List<Int>) -> List<Int> {
    match (xs, ys) {
        ([], _) => ys,
        (_, []) => xs,
        ([x, ..xr], [y, ..yr]) => if x <= y { [x, ..weave(xr, ys)] } else { [y, ..weave(xs, yr)] },
    }
}

fn length(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [_, ..rest] => length(rest) + 1,
    }
}

fn by_own_length(xs: List<Int>) -> List<Int> {
    let n = length(xs);
    if n <= 1 { xs } else { weave(by_own_length(take(xs, n / 2)), by_own_length(drop(xs, n / 2))) }
}

spec by_own_length_spec(xs: List<Int>) -> List<Int> {
    by_own_length(xs)
}

candidate by_own_length for by_own_length_spec within len(xs) * log2(len(xs));
