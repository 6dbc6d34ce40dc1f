fn tick(y: Int, vy: Int, gravity: Int, frames: Int) -> Int {
    if frames <= 0 { y } else { tick(y + vy - gravity, vy - gravity, gravity, frames - 1) }
}

// A sprite's height after some frames, where each frame applies gravity and then moves it.
// expect: O(1)
spec height_after(y0: Int, v0: Int, gravity: Int, frames: Int) -> Int {
    tick(y0, v0, gravity, frames)
}
