// A full house's takings, when each row has two more seats and is cheaper than the one before.
// expect: O(1)
spec takings(rows: Int, front_seats: Int, front_price: Int, discount: Int) -> Int {
    sum([(front_seats + 2 * r) * (front_price - discount * r) for r in 0..rows])
}
