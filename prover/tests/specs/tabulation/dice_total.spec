// The number of ways in which six-sided dice can show a total.
// expect: O(n m log m)
spec rolls(dice: Int, total: Int) -> Int requires dice >= 0 {
    if total < 0 {
        0
    } else if dice == 0 {
        if total == 0 { 1 } else { 0 }
    } else {
        sum([rolls(dice - 1, total - face) for face in 1..=6])
    }
}
