// expect: O(n l log m + log k)
spec knapsack(items: List<(Int, Int)>, room: Int) -> Int requires room >= 0 && all([w >= 0 for (w, _) in items]) {
    maximum([sum([v for (_, v) in s]) for s in subsequences(items) if sum([w for (w, _) in s]) <= room], 0)
}
