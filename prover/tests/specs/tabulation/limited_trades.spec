fn flat(prices: List<Int>, trades: Int) -> Int {
    match prices {
        [p, ..later] if trades > 0 => max(flat(later, trades), holding(later, trades) - p),
        _ => 0,
    }
}

fn holding(prices: List<Int>, trades: Int) -> Int {
    match prices {
        [] => 0,
        [p, ..later] => max(holding(later, trades), p + flat(later, trades - 1)),
    }
}

// The most profit from at most k purchases, each sold before the next.
// expect: O(n m)
spec max_profit(k: Int, prices: List<Int>) -> Int requires k >= 0 && all([p >= 0 for p in prices]) {
    flat(prices, k)
}
