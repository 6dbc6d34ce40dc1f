// The number of ways to pay an amount with any number of each coin.
// expect: O(n m log m)
spec ways(coins: List<Int>, amount: Int) -> Int requires amount >= 0 && all([c > 0 for c in coins]) {
    match coins {
        [] => if amount == 0 { 1 } else { 0 },
        [c, ..others] => ways(others, amount) + if c <= amount { ways(coins, amount - c) } else { 0 },
    }
}
