// Long multiplication of polynomials, with each partial product padded to the full length.

type Vector = Two(Vector, Vector) | One(Int)

fn is_complete(k: Int, v: Vector) -> Bool {
    match v {
        One(_) => k == 0,
        Two(l, r) => k >= 1 && is_complete(k - 1, l) && is_complete(k - 1, r),
    }
}

fn zeros(k: Int) -> Vector {
    if k <= 0 { One(0) } else { Two(zeros(k - 1), zeros(k - 1)) }
}

fn sum_of(u: Vector, v: Vector) -> Vector {
    match (u, v) {
        (One(a), One(b)) => One(a + b),
        (Two(a, b), Two(c, d)) => Two(sum_of(a, c), sum_of(b, d)),
        _ => One(0),
    }
}

// Puts a vector in the middle of one that is twice as long.
fn centred(k: Int, v: Vector) -> Vector {
    match v {
        Two(l, r) => Two(Two(zeros(k - 1), l), Two(r, zeros(k - 1))),
        One(_) => v,
    }
}

fn convolve(k: Int, u: Vector, v: Vector) -> Vector {
    match (u, v) {
        (Two(u0, u1), Two(v0, v1)) => sum_of(
            Two(convolve(k - 1, u0, v0), convolve(k - 1, u1, v1)),
            centred(k, sum_of(convolve(k - 1, u0, v1), convolve(k - 1, u1, v0))),
        ),
        (One(a), One(b)) => Two(One(a * b), One(0)),
        _ => One(0),
    }
}

// expect: O(n^1.59)
spec convolution(k: Int, u: Vector, v: Vector) -> Vector requires k >= 0 && is_complete(k, u) && is_complete(k, v) {
    convolve(k, u, v)
}
