const P: Int = 1_000_000_007;

fn extend(ending: (Int, Int, Int, Int, Int)) -> (Int, Int, Int, Int, Int) {
    let (a, e, i, o, u) = ending;
    ((e + i + u) % P, (a + i) % P, (e + o) % P, i, (i + o) % P)
}

// The vowel strings of a length that obey the rules of the "count vowels permutation" puzzle, modulo P.
// expect: O(log n)
spec vowel_strings(length: Int) -> Int requires length >= 1 {
    let (a, e, i, o, u) = fold(1..length, (1, 1, 1, 1, 1), |counts, _| extend(counts));
    (a + e + i + o + u) % P
}
