// The gold at a level, when each level doubles the purse and adds the level's square.
// expect: O(log n)
spec gold(level: Int) -> Int requires level >= 0 {
    if level == 0 { 5 } else { 2 * gold(level - 1) + level * level }
}
