fn depth(text: List<Int>) -> Int {
    len([c for c in text if c == '(']) - len([c for c in text if c == ')'])
}

// Do the parentheses match?
// expect: O(n)
spec well_nested(text: List<Int>) -> Bool {
    depth(text) == 0 && all([depth(p) >= 0 for p in prefixes(text)])
}
