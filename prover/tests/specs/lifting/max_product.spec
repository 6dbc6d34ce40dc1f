// The largest product of a non-empty contiguous subarray.
// expect: O(n)
spec max_product(nums: List<Int>) -> Int requires len(nums) > 0 {
    maximum([product(sub) for sub in segments(nums) if sub != []], first(nums, 0))
}
