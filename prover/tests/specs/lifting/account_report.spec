fn balances(opening: Int, movements: List<Int>) -> List<Int> {
    [opening + sum(so_far) for so_far in prefixes(movements)]
}

// An account's lowest balance, and at how many points it was overdrawn.
// expect: O(n)
spec report(opening: Int, movements: List<Int>) -> (Int, Int) {
    let history = balances(opening, movements);
    (minimum(history, opening), len([b for b in history if b < 0]))
}
