// The sum of both diagonals of a number spiral with that many rings around the 1.
// expect: O(1)
spec diagonals(rings: Int) -> Int {
    let (_, total) = fold(1..=rings, (1, 1), |(corner, total), ring| {
        let step = 2 * ring;
        (corner + 4 * step, total + 4 * corner + 10 * step)
    });
    total
}
