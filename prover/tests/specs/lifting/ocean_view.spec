fn sees_ocean(street: List<Int>) -> Bool {
    match street {
        [] => false,
        [h, ..in_front] => all([other < h for other in in_front]),
    }
}

// How many buildings are taller than all those between them and the sea at the end of the street.
// expect: O(n)
spec ocean_views(heights: List<Int>) -> Int {
    len(filter(suffixes(heights), sees_ocean))
}
