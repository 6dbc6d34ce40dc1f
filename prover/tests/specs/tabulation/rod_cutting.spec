// The best revenue from cutting a rod, where prices[i] is paid for a piece of length i + 1.
// expect: O(n^2 log n)
spec cut_rod(prices: List<Int>, length: Int) -> Int requires length >= 0 && length <= len(prices) {
    maximum([nth(prices, piece - 1, 0) + cut_rod(prices, length - piece) for piece in 1..=length], 0)
}
