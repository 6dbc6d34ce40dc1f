// How many pairs of cars will pass each other, on a road drawn with > and <.
// expect: O(n)
spec passing_cars(road: List<Int>) -> Int {
    len([1 for (behind, ahead) in pairs(road) if behind == '>' && ahead == '<'])
}
