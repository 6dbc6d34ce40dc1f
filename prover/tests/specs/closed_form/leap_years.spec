fn leap(year: Int) -> Bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

// The number of Gregorian leap years from since to until, inclusive.
// expect: O(1)
spec leap_years(since: Int, until: Int) -> Int {
    len([y for y in since..=until if leap(y)])
}
