spec two_sum(nums: List[Int], target: Int) -> (Int, Int) {
    for i in 0..len(nums) {
        for j in i+1..len(nums) {
            if nums[i] + nums[j] == target {
                return (i, j)
            }
        }
    }
    return (-1, -1)
}
