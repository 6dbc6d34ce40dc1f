fn oranges(layers: Int) -> Int {
    layers * (layers + 1) * (layers + 2) / 6
}

// The tallest triangular pyramid that can be stacked from the stock.
// expect: O(log n)
spec tallest(stock: Int) -> Int requires stock >= 0 {
    maximum(filter(0..=stock, |layers| oranges(layers) <= stock), 0)
}
