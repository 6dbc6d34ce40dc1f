// The sum of the even house numbers from lo to hi.
// expect: O(1)
spec even_side(lo: Int, hi: Int) -> Int {
    if hi < lo { 0 } else { even_side(lo, hi - 1) + if hi % 2 == 0 { hi } else { 0 } }
}
