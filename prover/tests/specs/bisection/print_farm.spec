fn printed(minutes: Int, printers: List<Int>) -> Int {
    fold(printers, 0, |done, per_part| done + minutes / per_part)
}

// The earliest minute at which the printers have made enough parts, or the deadline + 1.
// expect: O(n log m)
spec finish_time(printers: List<Int>, parts: Int, deadline: Int) -> Int
    requires all([p >= 1 for p in printers])
{
    minimum([t for t in 0..=deadline if printed(t, printers) >= parts], deadline + 1)
}
