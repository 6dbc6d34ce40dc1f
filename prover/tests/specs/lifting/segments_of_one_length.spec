// expect: O(n)
spec best(xs: List<Int>, k: Int) -> Int { maximum([sum(s) for s in segments(xs) if len(s) == k], 0) }
