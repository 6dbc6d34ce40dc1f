// An insertion sort of any items leaves them in order, which is what lets it be split around a pivot.

fn leads_all(x: Item, ys: List<Item>) -> Bool {
    match ys {
        [] => true,
        [y, ..rest] => stays_ahead(x, y) && leads_all(x, rest),
    }
}

fn is_in_order(ys: List<Item>) -> Bool {
    match ys {
        [] => true,
        [y, ..rest] => leads_all(y, rest) && is_in_order(rest),
    }
}

lemma leading_is_passed_on(x: Item, y: Item, ys: List<Item>) requires leads_all(y, ys) && stays_ahead(x, y) {
    leads_all(x, ys)
}

lemma leading_after_inserting(x: Item, y: Item, ys: List<Item>) {
    leads_all(x, inserted(y, ys)) == (stays_ahead(x, y) && leads_all(x, ys))
}

lemma inserting_keeps_order(x: Item, ys: List<Item>) requires is_in_order(ys) {
    is_in_order(inserted(x, ys))
}

lemma insertion_gives_order(xs: List<Item>) {
    is_in_order(by_insertion(xs))
}

lemma leader_goes_first(x: Item, ys: List<Item>) requires leads_all(x, ys) {
    inserted(x, ys) == [x, ..ys]
}
