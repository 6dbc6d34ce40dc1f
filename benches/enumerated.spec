// The exhaustive lane has a long way to go to the closed form of this.
spec total(n: Int) -> Int requires n >= 0 {
    if n == 0 { 0 } else { n + total(n - 1) }
}
