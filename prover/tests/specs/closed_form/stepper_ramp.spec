// A motor's acceleration, speed and position after some ticks at a constant jerk.
// expect: O(1)
spec ramp(jerk: Int, ticks: Int) -> (Int, Int, Int) {
    fold(0..ticks, (0, 0, 0), |(accel, speed, pos), _| {
        let accel = accel + jerk;
        let speed = speed + accel;
        (accel, speed, pos + speed)
    })
}
