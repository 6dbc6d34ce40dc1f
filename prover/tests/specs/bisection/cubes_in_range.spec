fn cubes_up_to(bound: Int) -> Int {
    len([root for root in 1..=bound if root ** 3 <= bound])
}

// How many perfect cubes lie between a and b, inclusive.
// expect: O(log n + log m)
spec cubes_between(a: Int, b: Int) -> Int requires 1 <= a && a <= b {
    cubes_up_to(b) - cubes_up_to(a - 1)
}
