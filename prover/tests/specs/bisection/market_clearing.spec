fn demand(bids: List<Int>, price: Int) -> Int { len([b for b in bids if b >= price]) }

fn supply(asks: List<Int>, price: Int) -> Int { len([a for a in asks if a <= price]) }

// The first price from low to high at which supply covers demand, if there is one.
// expect: O(n log k + m log k)
spec clearing_price(bids: List<Int>, asks: List<Int>, low: Int, high: Int) -> Option<Int> decreases high - low + 1 {
    if low > high {
        None
    } else if supply(asks, low) >= demand(bids, low) {
        Some(low)
    } else {
        clearing_price(bids, asks, low + 1, high)
    }
}
