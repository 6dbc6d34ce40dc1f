fn grow(side: Int, volume: Int) -> Int requires side >= 0 decreases volume - side {
    if side * side * side >= volume { side } else { grow(side + 1, volume) }
}

// The side of the smallest cubic crate that holds the volume.
// expect: O(log n)
spec crate_side(volume: Int) -> Int {
    grow(0, volume)
}
