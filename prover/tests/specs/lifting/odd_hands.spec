// How many selections of the cards have an odd total.
// expect: O(n)
spec odd_hands(cards: List<Int>) -> Int {
    sum([1 for hand in subsequences(cards) if sum(hand) % 2 != 0])
}
