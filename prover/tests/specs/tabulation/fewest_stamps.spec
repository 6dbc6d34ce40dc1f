const IMPOSSIBLE: Int = 1_000_000_000;

// The fewest stamps that make up the postage exactly, or IMPOSSIBLE.
// expect: O(n m log n)
spec fewest_stamps(postage: Int, values: List<Int>) -> Int requires postage >= 0 && all([v >= 1 for v in values]) {
    if postage == 0 {
        0
    } else {
        minimum([1 + fewest_stamps(postage - v, values) for v in values if v <= postage], IMPOSSIBLE)
    }
}
