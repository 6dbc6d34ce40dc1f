fn payout(claims: List<Int>, cap: Int) -> Int {
    sum(map(claims, |claim| min(claim, cap)))
}

// The highest cap up to the ceiling at which the capped claims fit in the fund, or 0.
// expect: O(n log m)
spec best_cap(fund: Int, claims: List<Int>, ceiling: Int) -> Int {
    fold(0..=ceiling, 0, |best, cap| if payout(claims, cap) <= fund { cap } else { best })
}
