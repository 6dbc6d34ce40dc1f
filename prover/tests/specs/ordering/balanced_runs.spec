fn count(xs: List<Int>, v: Int) -> Int { len([x for x in xs if x == v]) }
// expect: O(n log n)
spec balanced_runs(bits: List<Int>) -> Int { len([s for s in segments(bits) if count(s, 0) == count(s, 1)]) }
