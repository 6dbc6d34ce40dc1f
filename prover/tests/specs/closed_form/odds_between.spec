// How many odd numbers lie between low and high, inclusive.
// expect: O(1)
spec count_odds(low: Int, high: Int) -> Int {
    len(filter(low..=high, |x| x % 2 == 1))
}
