fn count_from(lo: Int, hi: Int, f: fn(Int) -> Int) -> Int {
    if lo > hi { 0 } else { f(lo) + count_from(lo + 1, hi, f) }
}

// The ways to spend at most the given skill points on strength, magic and luck.
// expect: O(1)
spec builds(points: Int) -> Int {
    count_from(0, points, |strength| count_from(0, points - strength, |magic| len(0..=points - strength - magic)))
}
