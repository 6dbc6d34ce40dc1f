// The elements in order, by merge sort.
fn merge_sort(xs: List<Item>) -> List<Item> {
    match xs {
        [x, y, ..rest] => {
            let (front, back) = halves([y, ..rest], rest);
            merge(merge_sort([x, ..front]), merge_sort(back))
        }
        _ => xs,
    }
}

// xs, cut after one element for every two of the pace.
fn halves(xs: List<Item>, pace: List<Item>) -> (List<Item>, List<Item>) {
    match (xs, pace) {
        ([x, ..rest], [_, _, ..slower]) => {
            let (front, back) = halves(rest, slower);
            ([x, ..front], back)
        }
        _ => ([], xs),
    }
}

// Two lists in order as one. The elements of xs came before those of ys.
fn merge(xs: List<Item>, ys: List<Item>) -> List<Item> {
    match (xs, ys) {
        ([], _) => ys,
        (_, []) => xs,
        ([x, ..xr], [y, ..yr]) if is_repeat(x, y) => [SURVIVOR, ..merge(xr, yr)],
        ([x, ..xr], [y, ..yr]) => if stays_ahead(x, y) { [x, ..merge(xr, ys)] } else { [y, ..merge(xs, yr)] },
    }
}
