// In how many ways the word can be read in the text by skipping letters.
// expect: O(n m)
spec readings(text: List<Int>, word: List<Int>) -> Int {
    match word {
        [] => 1,
        [w, ..ws] => match text {
            [] => 0,
            [t, ..ts] => if t == w { readings(ts, ws) + readings(ts, word) } else { readings(ts, word) },
        },
    }
}
