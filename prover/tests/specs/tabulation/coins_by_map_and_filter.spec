// expect: O(n m log m)
spec fewest(coins: List<Int>, amount: Int) -> Int requires amount >= 0 && all(map(coins, |c| c > 0)) {
    if amount == 0 { 0 } else { minimum(map(filter(coins, |c| c <= amount), |c| 1 + fewest(coins, amount - c)), 1000000) }
}
