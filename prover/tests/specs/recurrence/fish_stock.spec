fn simulate(stock: Int, growth: Int, quota: Int, season: Int, seasons: Int) -> Int {
    if season >= seasons {
        stock
    } else {
        simulate(stock * growth - quota, growth, quota, season + 1, seasons)
    }
}

// The stock after some seasons, when each multiplies it and then takes a fixed catch.
// expect: O(log n)
spec fish_stock(initial: Int, growth: Int, quota: Int, seasons: Int) -> Int {
    simulate(initial, growth, quota, 0, seasons)
}
