type Piece = Piece(Int, Int);
fn attacks(a: Piece, b: Piece) -> Bool { match (a, b) { (Piece(r, c), Piece(s, d)) => r == s || c == d } }
// expect: O(n log n)
spec peaceful(ps: List<Piece>) -> Bool { !any([attacks(a, b) for (a, b) in pairs(ps)]) }
