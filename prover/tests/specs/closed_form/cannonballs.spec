// The cannonballs in an oblong pile whose kth layer from the top is k by k + extra.
// expect: O(1)
spec pile(layers: Int, extra: Int) -> Int {
    if layers < 1 { 0 } else { layers * (layers + extra) + pile(layers - 1, extra) }
}
