// expect: O(n log n)
spec symmetric(edges: List<(Int, Int)>) -> Bool { all([contains(edges, (b, a)) for (a, b) in edges]) }
