fn at_home(m: Int, steps: Int) -> Int requires m > 0 {
    if steps <= 0 { 1 % m } else { 3 * at_corner(m, steps - 1) % m }
}

fn at_corner(m: Int, steps: Int) -> Int requires m > 0 {
    if steps <= 0 { 0 } else { (at_home(m, steps - 1) + 2 * at_corner(m, steps - 1)) % m }
}

// The round trips of a given length along the edges of a tetrahedron, modulo m.
// expect: O(log n)
spec round_trips(steps: Int, m: Int) -> Int requires m > 0 {
    at_home(m, steps)
}
