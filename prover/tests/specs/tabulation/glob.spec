// expect: O(n m)
spec glob(p: List<Int>, s: List<Int>) -> Bool {
    match (p, s) {
        ([], []) => true,
        ([], _) => false,
        (['*', ..ps], []) => glob(ps, []),
        (['*', ..ps], [_, ..ss]) => glob(ps, s) || glob(p, ss),
        (_, []) => false,
        ([c, ..ps], [x, ..ss]) => (c == '?' || c == x) && glob(ps, ss),
    }
}
