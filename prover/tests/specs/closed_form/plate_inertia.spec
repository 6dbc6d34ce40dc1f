// The moment of inertia of unit masses on the grid points from (-a, -b) to (a, b), about the origin.
// expect: O(1)
spec inertia(a: Int, b: Int) -> Int {
    sum([x ** 2 + y ** 2 for x in -a..=a for y in -b..=b])
}
