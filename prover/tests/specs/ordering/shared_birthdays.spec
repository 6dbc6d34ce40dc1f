// The number of pairs of people who share a birthday.
// expect: O(n log n)
spec shared_birthdays(days: List<Int>) -> Int {
    len(filter(pairs(days), |p| fst(p) == snd(p)))
}
