// expect: O(n log n)
spec has_zero_run(xs: List<Int>) -> Bool { any([sum(s) == 0 for s in segments(xs) if len(s) > 0]) }
