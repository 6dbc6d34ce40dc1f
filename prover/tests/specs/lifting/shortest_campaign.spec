// The fewest consecutive days whose sales reach the target, or 0 if none do.
// expect: O(n)
spec shortest_campaign(sales: List<Int>, target: Int) -> Int
    requires target > 0 && all([s > 0 for s in sales])
{
    let never = len(sales) + 1;
    let best = minimum([len(w) for w in segments(sales) if sum(w) >= target], never);
    if best == never { 0 } else { best }
}
