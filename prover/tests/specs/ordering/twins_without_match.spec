// expect: O(n log n)
spec has_twin(xs: List<Int>) -> Bool { if len(xs) == 0 { false } else { contains(drop(xs, 1), first(xs, 0)) || has_twin(drop(xs, 1)) } }
