const MOD: Int = 998_244_353;

// The ways to paint a fence with no three neighbouring posts alike, modulo MOD.
// expect: O(log n)
spec paint(colours: Int, posts: Int) -> Int requires posts >= 1 && colours >= 1 {
    match posts {
        1 => colours % MOD,
        2 => colours * colours % MOD,
        _ => (colours - 1) * (paint(colours, posts - 1) + paint(colours, posts - 2)) % MOD,
    }
}
