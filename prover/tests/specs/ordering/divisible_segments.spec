// expect: O(n log n)
spec divisible(xs: List<Int>) -> Int { len([s for s in segments(xs) if sum(s) % 100 == 0]) }
