// What a bound on the steps of `sort` rests on.

// How many elements pass through merges when a list is sorted.
fn merged(xs: List<Int>) -> Int {
    match xs {
        [x, y, ..rest] => {
            let (left, right) = prelude::deal(rest);
            len(xs) + merged([x, ..left]) + merged([y, ..right])
        }
        _ => 0,
    }
}

lemma dealing_keeps_length(xs: List<Int>) {
    let (even, odd) = prelude::deal(xs);
    len(even) == len(xs) - len(odd)
}

lemma dealing_halves(xs: List<Int>) {
    let (_, odd) = prelude::deal(xs);
    2 * len(odd) <= len(xs) && len(xs) <= 2 * len(odd) + 1
}

lemma merging_keeps_length(xs: List<Int>, ys: List<Int>) {
    len(prelude::merge(xs, ys)) == len(xs) + len(ys)
}

lemma sorting_keeps_length(xs: List<Int>) {
    len(sort(xs)) == len(xs)
}

lemma merged_by_length(xs: List<Int>) {
    merged(xs) <= len(xs) * log2(2 * len(xs) - 2)
}
