const ALLOWANCE: Int = 1000;

fn take_home(gross: Int) -> Int {
    gross - max(gross - ALLOWANCE, 0) * 20 / 100
}

// The least gross pay that leaves the wanted amount after tax.
// expect: O(log n)
spec gross_up(net: Int) -> Int requires net >= 0 {
    minimum([gross for gross in 0..=2 * net if take_home(gross) >= net], 2 * net)
}
