// The most that one purchase and one later sale can earn.
// expect: O(n)
spec best_trade(prices: List<Int>) -> Int {
    maximum([sell - buy for (buy, sell) in pairs(prices)], 0)
}
