// The greatest h such that h papers have at least h citations each.
// expect: O(n log n)
spec h_index(citations: List<Int>) -> Int {
    last([h for h in 0..=len(citations) if len([c for c in citations if c >= h]) >= h], 0)
}
