// expect: O(n)
spec most(s: List<Int>, k: Int) -> Int {
    maximum([len([c for c in take(t, k) if c == 'a' || c == 'e']) for t in suffixes(s)], 0)
}
