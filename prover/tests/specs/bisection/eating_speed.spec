fn hours_needed(piles: List<Int>, speed: Int) -> Int {
    sum([(pile + speed - 1) / speed for pile in piles])
}

// The slowest eating speed up to top that finishes all piles in time, or -1.
// expect: O(n log m)
spec min_speed(piles: List<Int>, hours: Int, top: Int) -> Int requires all([p > 0 for p in piles]) {
    first([k for k in 1..=top if hours_needed(piles, k) <= hours], -1)
}
