// The most value that fits, from (weight, value) items used at most once.
// expect: O(n m)
spec knapsack(items: List<(Int, Int)>, room: Int) -> Int
    requires room >= 0 && all([weight >= 0 for (weight, _) in items])
{
    match items {
        [] => 0,
        [(weight, value), ..rest] =>
            if weight > room {
                knapsack(rest, room)
            } else {
                max(knapsack(rest, room), value + knapsack(rest, room - weight))
            },
    }
}
