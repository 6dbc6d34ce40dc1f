// The fewest teams whose home-and-away season has at least this many fixtures.
// expect: O(log n)
spec teams_needed(fixtures: Int) -> Int requires fixtures >= 1 {
    first(filter(1..=fixtures + 1, |teams| teams * (teams - 1) >= fixtures), 0)
}
