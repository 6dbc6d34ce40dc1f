// The size of a herd in which each cow has a calf every year from its fourth on.
// expect: O(log n)
spec herd(year: Int) -> Int {
    if year <= 3 { 1 } else { herd(year - 1) + herd(year - 3) }
}
