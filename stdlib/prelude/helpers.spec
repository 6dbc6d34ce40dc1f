// What the prelude outside its core is built from.

fn enumerate_from<T>(xs: List<T>, i: Int) -> List<(Int, T)> {
    match xs {
        [] => [],
        [x, ..rest] => [(i, x), ..enumerate_from(rest, i + 1)],
    }
}

fn position_from<T>(xs: List<T>, i: Int, test: fn(T) -> Bool) -> Option<Int> {
    match xs {
        [] => None,
        [x, ..rest] => if test(x) { Some(i) } else { position_from(rest, i + 1, test) },
    }
}

fn least_by<T, K>(xs: List<T>, best: T, least: K, key: fn(T) -> K) -> T {
    match xs {
        [] => best,
        [x, ..rest] => {
            let own = key(x);
            if own < least { least_by(rest, x, own, key) } else { least_by(rest, best, least, key) }
        }
    }
}

fn greatest_by<T, K>(xs: List<T>, best: T, most: K, key: fn(T) -> K) -> T {
    match xs {
        [] => best,
        [x, ..rest] => {
            let own = key(x);
            if own > most {
                greatest_by(rest, x, own, key)
            } else {
                greatest_by(rest, best, most, key)
            }
        }
    }
}

fn sort_keyed<K, T>(xs: List<(K, T)>) -> List<(K, T)> {
    let half = len(xs) / 2;
    if half == 0 { xs } else { merge_keyed(sort_keyed(take(xs, half)), sort_keyed(drop(xs, half))) }
}

fn merge_keyed<K, T>(xs: List<(K, T)>, ys: List<(K, T)>) -> List<(K, T)> {
    match (xs, ys) {
        ([], _) => ys,
        (_, []) => xs,
        ([x, ..xr], [y, ..yr]) =>
            if x.0 <= y.0 { [x, ..merge_keyed(xr, ys)] } else { [y, ..merge_keyed(xs, yr)] },
    }
}

// The ways to put n of the elements in a row.
fn arrangements<T>(xs: List<T>, n: Int) -> List<List<T>> {
    if n <= 0 {
        [[]]
    } else {
        [[x, ..row] for (i, x) in enumerate(xs) for row in arrangements(remove_at(xs, i), n - 1)]
    }
}

// The first piece and the others, once so many characters of a separator are passed.
fn split_after(text: Text, separator: Text, skipped: Int) -> (Text, List<Text>) {
    match text {
        [] => ("", []),
        [_, ..rest] if skipped > 0 => split_after(rest, separator, skipped - 1),
        [_, ..rest] if separator != "" && starts_with(text, separator) => {
            let (piece, others) = split_after(rest, separator, len(separator) - 1);
            ("", [piece, ..others])
        }
        [character, ..rest] => {
            let (piece, others) = split_after(rest, separator, 0);
            ([character, ..piece], others)
        }
    }
}

fn digits_onto(n: Int, later: List<Int>) -> List<Int> {
    if n < 10 { [n, ..later] } else { digits_onto(n / 10, [n % 10, ..later]) }
}
