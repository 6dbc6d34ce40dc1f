fn one_letter(piece: List<Int>) -> Bool {
    all([ch == first(piece, ' ') for ch in piece])
}

// The length of the longest run of one repeated character.
// expect: O(n)
spec longest_repeat(s: List<Int>) -> Int {
    maximum([len(piece) for piece in segments(s) if one_letter(piece)], 0)
}
