fn go(items: List<(Int, Int)>, weight: Int, value: Int, cap: Int) -> Int {
    match items {
        [] => value,
        [(w, v), ..rest] => if weight + w > cap { go(rest, weight, value, cap) } else { max(go(rest, weight, value, cap), go(rest, weight + w, value + v, cap)) },
    }
}
// expect: O(n l log m + log k)
spec knapsack(items: List<(Int, Int)>, cap: Int) -> Int requires all([w > 0 for (w, _) in items]) { go(items, 0, 0, cap) }
