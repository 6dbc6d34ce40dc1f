fn windows(xs: List<Int>, k: Int) -> List<List<Int>> {
    if len(xs) < k || xs == [] { [] } else { [take(xs, k), ..windows(drop(xs, 1), k)] }
}
// expect: O(n)
spec good(xs: List<Int>, k: Int, limit: Int) -> Int { len([w for w in windows(xs, k) if sum(w) >= limit]) }
