// expect: O(n^2)
spec longest_rising(xs: List<Int>) -> Int { maximum([len(s) for s in subsequences(xs) if is_sorted(s)], 0) }
