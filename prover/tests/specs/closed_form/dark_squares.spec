// The dark squares on a chequered board whose corner is dark.
// expect: O(1)
spec dark_squares(ranks: Int, files: Int) -> Int {
    len([(r, f) for r in 0..ranks for f in 0..files if (r + f) % 2 == 0])
}
