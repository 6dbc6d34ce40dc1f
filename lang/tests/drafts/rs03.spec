spec popcount(n: Int) -> Int {
    let mut x = n;
    let mut count = 0;
    while x != 0 {
        x &= x - 1; // clear the lowest set bit
        count += 1;
    }
    count
}
