// The fewest drops that are sure to find the highest safe floor.
// expect: O(n m^2 log m)
spec drops(eggs: Int, floors: Int) -> Int requires eggs >= 1 && floors >= 0 {
    if eggs == 1 || floors <= 1 {
        floors
    } else {
        minimum([1 + max(drops(eggs - 1, f - 1), drops(eggs, floors - f)) for f in 1..=floors], floors)
    }
}
