// What a merge sort of any items is proved equal to.
fn inserted(x: Item, ys: List<Item>) -> List<Item> {
    match ys {
        [] => [x],
        [y, ..rest] if is_repeat(x, y) => [SURVIVOR, ..rest],
        [y, ..rest] => if stays_ahead(x, y) { [x, ..ys] } else { [y, ..inserted(x, rest)] },
    }
}

fn by_insertion(xs: List<Item>) -> List<Item> {
    match xs {
        [] => [],
        [x, ..rest] => inserted(x, by_insertion(rest)),
    }
}
