fn dedupe(candies: List<Int>) -> List<Int> {
    fold(candies, [], |seen, kind| if contains(seen, kind) { seen } else { [kind, ..seen] })
}

// The most different kinds that a child can taste when allowed half of the candies.
// expect: O(n log n)
spec most_kinds(candies: List<Int>) -> Int {
    min(len(dedupe(candies)), len(candies) / 2)
}
