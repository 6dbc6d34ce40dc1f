// expect: O(n log n)
spec has_twin(xs: List<Int>) -> Bool { any([nth(xs, i, 0) == nth(xs, j, 0) for i in 0..len(xs) for j in 0..len(xs) if i != j]) }
