// The number of rectangles that can be drawn along the lines of a w by h grid.
// expect: O(1)
spec rectangles(w: Int, h: Int) -> Int {
    len([1 for left in 0..w for right in left + 1..=w for top in 0..h for bottom in top + 1..=h])
}
