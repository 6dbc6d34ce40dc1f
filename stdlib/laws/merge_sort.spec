// A merge sort of any items gives what an insertion sort by the same tests does, in n log n steps.

// No fewer than the elements that pass through merges when a list is sorted.
fn merged(xs: List<Item>) -> Int {
    match xs {
        [x, y, ..rest] => {
            let (front, back) = halves([y, ..rest], rest);
            prelude::len(xs) + merged([x, ..front]) + merged(back)
        }
        _ => 0,
    }
}

lemma halving_keeps_length(xs: List<Item>, pace: List<Item>) {
    let (front, back) = halves(xs, pace);
    prelude::len(front) == prelude::len(xs) - prelude::len(back)
}

lemma front_is_half(xs: List<Item>, pace: List<Item>) {
    let (front, _) = halves(xs, pace);
    2 * prelude::len(front) <= prelude::len(pace)
        && (prelude::len(xs) < prelude::len(pace) || prelude::len(pace) <= 2 * prelude::len(front) + 1)
}

lemma merging_adds_nothing(xs: List<Item>, ys: List<Item>) {
    prelude::len(merge(xs, ys)) <= prelude::len(xs) + prelude::len(ys)
}

lemma sorting_adds_nothing(xs: List<Item>) {
    prelude::len(merge_sort(xs)) <= prelude::len(xs)
}

lemma merged_by_length(xs: List<Item>) {
    merged(xs) <= prelude::len(xs) * prelude::log2(2 * prelude::len(xs) - 2)
}

lemma merging_nothing(xs: List<Item>) {
    merge(xs, []) == xs
}

lemma merging_one(x: Item, ys: List<Item>) {
    merge([x], ys) == inserted(x, ys)
}

lemma inserting_after_merging(x: Item, xs: List<Item>, ys: List<Item>) {
    inserted(x, merge(xs, ys)) == merge(inserted(x, xs), ys)
}

lemma merging_after_inserting(x: Item, xs: List<Item>, ys: List<Item>) {
    merge(inserted(x, xs), ys) == inserted(x, merge(xs, ys))
}

lemma merging_halves(xs: List<Item>, pace: List<Item>) {
    let (front, back) = halves(xs, pace);
    merge(by_insertion(front), by_insertion(back)) == by_insertion(xs)
}

lemma merge_sort_inserts(xs: List<Item>) {
    merge_sort(xs) == by_insertion(xs)
}
