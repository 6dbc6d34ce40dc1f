// The games played when everyone meets every player of every other club.
// expect: O(n)
spec games(club_sizes: List<Int>) -> Int {
    fold(pairs(club_sizes), 0, |total, (home, away)| total + home * away)
}
