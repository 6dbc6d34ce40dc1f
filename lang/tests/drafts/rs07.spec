/// Best profit from one buy and one later sell.
spec max_profit(prices: [Int]) -> Int {
    let mut best = 0;
    for i in 0..prices.len() {
        for j in (i + 1)..prices.len() {
            best = best.max(prices[j] - prices[i]);
        }
    }
    best
}
