fn starts(ts: List<Int>) -> List<List<Int>> {
    match ts {
        [] => [[]],
        [t, ..more] => [[], ..[[t, ..s] for s in starts(more)]],
    }
}

fn stretches(ts: List<Int>) -> List<List<Int>> {
    match ts {
        [] => [[]],
        [_, ..more] => starts(ts) ++ stretches(more),
    }
}

fn rising(ts: List<Int>) -> Bool {
    match ts {
        [a, b, ..more] => a < b && rising([b, ..more]),
        _ => true,
    }
}

// The most consecutive days over which the temperature strictly rises.
// expect: O(n)
spec warming_spell(temps: List<Int>) -> Int {
    maximum(map(filter(stretches(temps), rising), len), 0)
}
