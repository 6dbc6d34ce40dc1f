// Matrices in three by three blocks.

type M = E(Int) | N(M, M, M, M, M, M, M, M, M)

fn ok(m: M, k: Int) -> Bool {
    match m {
        E(_) => k == 0,
        N(a0, a1, a2, a3, a4, a5, a6, a7, a8) =>
            k > 0
                && ok(a0, k - 1)
                && ok(a1, k - 1)
                && ok(a2, k - 1)
                && ok(a3, k - 1)
                && ok(a4, k - 1)
                && ok(a5, k - 1)
                && ok(a6, k - 1)
                && ok(a7, k - 1)
                && ok(a8, k - 1),
    }
}

fn add(x: M, y: M) -> M {
    match (x, y) {
        (E(a), E(b)) => E(a + b),
        (N(a0, a1, a2, a3, a4, a5, a6, a7, a8), N(b0, b1, b2, b3, b4, b5, b6, b7, b8)) => N(
            add(a0, b0),
            add(a1, b1),
            add(a2, b2),
            add(a3, b3),
            add(a4, b4),
            add(a5, b5),
            add(a6, b6),
            add(a7, b7),
            add(a8, b8),
        ),
        _ => x,
    }
}

fn mul(x: M, y: M) -> M {
    match (x, y) {
        (E(a), E(b)) => E(a * b),
        (N(a0, a1, a2, a3, a4, a5, a6, a7, a8), N(b0, b1, b2, b3, b4, b5, b6, b7, b8)) => N(
            add(add(mul(a0, b0), mul(a1, b3)), mul(a2, b6)),
            add(add(mul(a0, b1), mul(a1, b4)), mul(a2, b7)),
            add(add(mul(a0, b2), mul(a1, b5)), mul(a2, b8)),
            add(add(mul(a3, b0), mul(a4, b3)), mul(a5, b6)),
            add(add(mul(a3, b1), mul(a4, b4)), mul(a5, b7)),
            add(add(mul(a3, b2), mul(a4, b5)), mul(a5, b8)),
            add(add(mul(a6, b0), mul(a7, b3)), mul(a8, b6)),
            add(add(mul(a6, b1), mul(a7, b4)), mul(a8, b7)),
            add(add(mul(a6, b2), mul(a7, b5)), mul(a8, b8)),
        ),
        _ => x,
    }
}

// expect: O(n^2.9)
spec thirds(k: Int, x: M, y: M) -> M requires ok(x, k) && ok(y, k) {
    mul(x, y)
}
