fn gifts_on(day: Int) -> Int {
    sum(1..=day)
}

// All the gifts received in a "Twelve Days of Christmas" of any length.
// expect: O(1)
spec total_gifts(days: Int) -> Int {
    sum(map(1..=days, gifts_on))
}
