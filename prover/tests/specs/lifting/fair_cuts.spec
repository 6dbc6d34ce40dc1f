fn total(weights: List<Int>) -> Int {
    match weights {
        [] => 0,
        [w, ..ws] => w + total(ws),
    }
}

// At how many places a chocolate bar can be broken into a left and a right part of equal weight.
// expect: O(n)
spec fair_cuts(bar: List<Int>) -> Int {
    len([cut for cut in 1..len(bar) if total(take(bar, cut)) == total(drop(bar, cut))])
}
