fn is_weekend(day: Int) -> Bool {
    day % 7 == 5 || day % 7 == 6
}

// The weekdays from start up to but not including end, where day 0 is a Monday.
// expect: O(1)
spec working_days(start: Int, end: Int) -> Int decreases end - start {
    if start >= end {
        0
    } else if is_weekend(start) {
        working_days(start + 1, end)
    } else {
        1 + working_days(start + 1, end)
    }
}
