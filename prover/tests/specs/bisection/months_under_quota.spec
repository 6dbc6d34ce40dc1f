// In how many months of the plan the projected storage stays under the quota.
// expect: O(log n)
spec months_under_quota(used: Int, monthly: Int, quota: Int, horizon: Int) -> Int requires monthly >= 0 {
    len([m for m in 0..horizon if used + monthly * m + m * m < quota])
}
