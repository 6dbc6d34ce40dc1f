// expect: O(n log n)
spec with_sum(xs: List<Int>, k: Int) -> Int { len([s for s in segments(xs) if s != [] && sum(s) == k]) }
