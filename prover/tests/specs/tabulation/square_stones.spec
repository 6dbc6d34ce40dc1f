// Does the first player win, when each takes a square number of stones and the last to move wins?
// expect: O(n^2 log n)
spec wins(stones: Int) -> Bool requires stones >= 0 {
    any([!wins(stones - k * k) for k in 1..=stones if k * k <= stones])
}
