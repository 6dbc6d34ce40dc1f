// Divide and conquer.
// Each spec only calls its candidate, so that the bound is all there is to prove.

fn weave(xs: List<Int>, ys: List<Int>) -> List<Int> {
    match (xs, ys) {
        ([], _) => ys,
        (_, []) => xs,
        ([x, ..xr], [y, ..yr]) => if x <= y { [x, ..weave(xr, ys)] } else { [y, ..weave(xs, yr)] },
    }
}

fn by_slices(xs: List<Int>) -> List<Int> {
    if len(xs) < 2 { xs } else { weave(by_slices(xs[..len(xs) / 2]), by_slices(xs[len(xs) / 2..])) }
}

fn deal(xs: List<Int>) -> (List<Int>, List<Int>) {
    match xs {
        [] => ([], []),
        [x, ..rest] => {
            let (a, b) = deal(rest);
            ([x, ..b], a)
        }
    }
}

fn by_dealing(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x] => [x],
        _ => {
            let (a, b) = deal(xs);
            weave(by_dealing(a), by_dealing(b))
        }
    }
}

type Tree = Tip | Fork(Tree, Int, Tree)

fn planted(xs: List<Int>) -> Tree {
    let half = len(xs) / 2;
    if len(xs) == 0 {
        Tip
    } else {
        Fork(planted(take(xs, half)), nth(xs, half, 0), planted(drop(xs, half + 1)))
    }
}

spec by_slices_spec(xs: List<Int>) -> List<Int> {
    by_slices(xs)
}

candidate by_slices for by_slices_spec within len(xs) * log2(len(xs));

spec by_dealing_spec(xs: List<Int>) -> List<Int> {
    by_dealing(xs)
}

candidate by_dealing for by_dealing_spec within len(xs) * log2(len(xs));

spec planted_spec(xs: List<Int>) -> Tree {
    planted(xs)
}

candidate planted for planted_spec within len(xs) * log2(len(xs));

fn range_sum(lo: Int, hi: Int) -> Int {
    if hi - lo <= 1 {
        lo
    } else {
        let mid = (lo + hi) / 2;
        range_sum(lo, mid) + range_sum(mid, hi)
    }
}

fn tri(n: Int) -> Int {
    range_sum(0, n)
}

fn cut(xs: List<Int>, k: Int) -> (List<Int>, List<Int>) {
    match xs {
        [x, ..r] if k > 0 => {
            let (a, b) = cut(r, k - 1);
            ([x, ..a], b)
        }
        _ => ([], xs),
    }
}

fn best(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x] => x,
        _ => {
            let (a, b) = cut(xs, len(xs) / 2);
            max(max(best(a), best(b)), sum(a) + sum(b))
        }
    }
}

spec tri_spec(n: Int) -> Int requires n >= 0 {
    tri(n)
}

candidate tri for tri_spec within n;

spec best_spec(xs: List<Int>) -> Int {
    best(xs)
}

candidate best for best_spec within len(xs) * log2(len(xs));
