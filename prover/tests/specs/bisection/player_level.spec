fn xp_for(level: Int) -> Int {
    40 * level * level + 60 * level
}

fn climb(xp: Int, level: Int) -> Int requires level >= 0 decreases xp - level {
    if xp_for(level + 1) <= xp { climb(xp, level + 1) } else { level }
}

// The level that a player has reached with this much experience.
// expect: O(log n)
spec player_level(xp: Int) -> Int requires xp >= 0 {
    climb(xp, 0)
}
