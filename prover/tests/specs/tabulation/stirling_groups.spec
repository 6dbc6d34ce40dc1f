// The ways to split the students into exactly that many non-empty groups.
// expect: O(n m)
spec groupings(students: Int, groups: Int) -> Int requires students >= 0 && groups >= 0 {
    match (students, groups) {
        (0, 0) => 1,
        (0, _) => 0,
        (_, 0) => 0,
        _ => groups * groupings(students - 1, groups) + groupings(students - 1, groups - 1),
    }
}
