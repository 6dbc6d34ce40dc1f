fn timber(blade: Int, trees: List<Int>) -> Int {
    match trees {
        [] => 0,
        [t, ..others] => max(t - blade, 0) + timber(blade, others),
    }
}

// The highest blade setting that still cuts the wood needed, or 0.
// expect: O(n log m)
spec blade_height(trees: List<Int>, need: Int, highest: Int) -> Int {
    if highest <= 0 {
        0
    } else if timber(highest, trees) >= need {
        highest
    } else {
        blade_height(trees, need, highest - 1)
    }
}
