// The most consecutive nights whose prices fit in the budget.
// expect: O(n)
spec longest_holiday(budget: Int, nightly: List<Int>) -> Int
    requires budget >= 0 && all([price >= 0 for price in nightly])
{
    maximum([len(stay) for stay in segments(nightly) if sum(stay) <= budget], 0)
}
