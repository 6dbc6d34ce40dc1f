fn add_level(price: Int, book: List<Int>) -> List<Int> {
    match book {
        [] => [price],
        [level, ..higher] =>
            if price == level { book } else if price < level { [price, ..book] } else { [level, ..add_level(price, higher)] },
    }
}

// The different prices of the orders, in ascending order.
// expect: O(n log n)
spec price_levels(orders: List<Int>) -> List<Int> {
    fold(orders, [], |book, price| add_level(price, book))
}
