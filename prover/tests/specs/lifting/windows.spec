// expect: O(n)
spec within_budget(xs: List<Int>, budget: Int) -> Int requires all([x >= 0 for x in xs]) {
    maximum([len(s) for s in segments(xs) if sum(s) <= budget], 0)
}

// expect: O(n)
spec count_within(xs: List<Int>, budget: Int) -> Int requires all([x > 0 for x in xs]) && budget >= 0 {
    len([s for s in segments(xs) if sum(s) <= budget])
}

// expect: O(n)
spec shortest_reaching(xs: List<Int>, target: Int) -> Int requires all([x > 0 for x in xs]) {
    minimum([len(s) for s in segments(xs) if sum(s) >= target], len(xs) + 1)
}

// expect: O(n)
spec flips(xs: List<Int>, k: Int) -> Int requires k >= 0 {
    maximum([len(s) for s in segments(xs) if len([x for x in s if x == 0]) <= k], 0)
}
