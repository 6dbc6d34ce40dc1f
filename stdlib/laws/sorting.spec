// `sort` gives the one list that is in order and has as many elements ahead of each value as its argument.

// 1 if x comes strictly before the value: in ascending order if `up`, or else in descending order.
fn leads(x: Int, value: Int, up: Bool) -> Int {
    if up { if x < value { 1 } else { 0 } } else if x > value { 1 } else { 0 }
}

fn ahead(xs: List<Int>, value: Int, up: Bool) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => leads(x, value, up) + ahead(rest, value, up),
    }
}

fn in_order(xs: List<Int>, up: Bool) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => ahead(rest, x, up) <= 0 && in_order(rest, up),
    }
}

// The number of elements in front of the longest suffix that is in order.
fn unsettled(xs: List<Int>, up: Bool) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => if ahead(rest, x, up) <= 0 && in_order(rest, up) { 0 } else { 1 + unsettled(rest, up) },
    }
}

fn just_after(x: Int, up: Bool) -> Int {
    if up { x + 1 } else { x - 1 }
}

// A value that has more elements ahead of it in one of two different lists that are in order.
fn telling_value(xs: List<Int>, ys: List<Int>, up: Bool) -> Int {
    match (xs, ys) {
        ([], []) => 0,
        ([x, ..], []) => just_after(x, up),
        ([], [y, ..]) => just_after(y, up),
        ([x, ..xr], [y, ..yr]) =>
            if x == y { telling_value(xr, yr, up) } else { just_after(if leads(x, y, up) == 1 { x } else { y }, up) },
    }
}

lemma fewer_ahead_of_earlier(xs: List<Int>, a: Int, b: Int, up: Bool) requires leads(b, a, up) == 0 {
    ahead(xs, a, up) <= ahead(xs, b, up)
}

lemma appending_keeps_elements(xs: List<Int>, ys: List<Int>, value: Int, up: Bool) {
    ahead(xs ++ ys, value, up) == ahead(xs, value, up) + ahead(ys, value, up)
}

lemma reversing_keeps_elements(xs: List<Int>, acc: List<Int>, value: Int, up: Bool) {
    ahead(prelude::reverse_onto(xs, acc), value, up) == ahead(xs, value, up) + ahead(acc, value, up)
}

lemma merging_keeps_elements(xs: List<Int>, ys: List<Int>, value: Int, up: Bool) {
    ahead(prelude::merge(xs, ys), value, up) == ahead(xs, value, up) + ahead(ys, value, up)
}

lemma dealing_keeps_elements(xs: List<Int>, value: Int, up: Bool) {
    let (even, odd) = prelude::deal(xs);
    ahead(even, value, up) == ahead(xs, value, up) - ahead(odd, value, up)
}

lemma sorting_keeps_elements(xs: List<Int>, value: Int, up: Bool) {
    ahead(sort(xs), value, up) == ahead(xs, value, up)
}

lemma merging_keeps_order(xs: List<Int>, ys: List<Int>) requires in_order(xs, true) && in_order(ys, true) {
    in_order(prelude::merge(xs, ys), true)
}

lemma sorting_gives_order(xs: List<Int>) {
    in_order(sort(xs), true)
}

lemma reversing_onto_turns_order(xs: List<Int>, acc: List<Int>)
    requires in_order(xs, true) && in_order(acc, false) && (xs == [] || ahead(acc, first(xs, 0), false) <= 0)
{
    in_order(prelude::reverse_onto(xs, acc), false)
}

lemma settled_is_in_order(xs: List<Int>, up: Bool) {
    (unsettled(xs, up) <= 0) == in_order(xs, up)
}

lemma last_is_settled(xs: List<Int>, up: Bool) {
    unsettled(xs, up) <= max(len(xs) - 1, 0)
}

lemma joining_at_a_pivot(xs: List<Int>, ys: List<Int>, pivot: Int, up: Bool)
    requires in_order(xs, up) && in_order(ys, up) && ahead(xs, pivot, !up) <= 0 && ahead(ys, pivot, up) <= 0
{
    in_order(xs ++ ys, up)
}

lemma order_is_unique(xs: List<Int>, ys: List<Int>, up: Bool)
    requires in_order(xs, up)
        && in_order(ys, up)
        && ahead(xs, telling_value(xs, ys, up), up) == ahead(ys, telling_value(xs, ys, up), up)
{
    xs == ys
}
