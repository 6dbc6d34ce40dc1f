fn stopping_distance(kmh: Int) -> Int {
    3 * kmh / 10 + kmh * kmh / 100
}

// How many whole speeds up to the limit let a car stop within the visible distance.
// expect: O(log n)
spec safe_speeds(visible: Int, limit: Int) -> Int {
    sum([if stopping_distance(v) <= visible { 1 } else { 0 } for v in 1..=limit])
}
