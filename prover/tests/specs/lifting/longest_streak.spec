// The longest run of gains.
// expect: O(n)
spec longest_streak(xs: List<Int>) -> Int {
    maximum([len(s) for s in segments(xs) if all([x > 0 for x in s])], 0)
}
