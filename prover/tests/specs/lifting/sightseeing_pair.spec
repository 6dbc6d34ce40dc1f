// The best score of two sights i < j: their values less the distance between them.
// expect: O(n)
spec best_pair(values: List<Int>) -> Int {
    let n = len(values);
    maximum([nth(values, i, 0) + nth(values, j, 0) + i - j for j in 0..n for i in 0..j], 0)
}
