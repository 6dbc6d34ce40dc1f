// The paper's example: the product of two matrices over F2, the integers modulo 2.

// A 2^k by 2^k matrix: one entry, or its quadrants in reading order.
type Matrix = Bit(Int) | Quad(Matrix, Matrix, Matrix, Matrix)

fn has_order(m: Matrix, k: Int) -> Bool {
    match m {
        Bit(_) => k == 0,
        Quad(a, b, c, d) =>
            k > 0 && has_order(a, k - 1) && has_order(b, k - 1) && has_order(c, k - 1) && has_order(d, k - 1),
    }
}

fn add(x: Matrix, y: Matrix) -> Matrix {
    match (x, y) {
        (Bit(a), Bit(b)) => Bit((a + b) % 2),
        (Quad(a, b, c, d), Quad(e, f, g, h)) => Quad(add(a, e), add(b, f), add(c, g), add(d, h)),
        _ => x,
    }
}

fn times(x: Matrix, y: Matrix) -> Matrix {
    match (x, y) {
        (Bit(a), Bit(b)) => Bit(a * b % 2),
        (Quad(a, b, c, d), Quad(e, f, g, h)) => Quad(
            add(times(a, e), times(b, g)),
            add(times(a, f), times(b, h)),
            add(times(c, e), times(d, g)),
            add(times(c, f), times(d, h)),
        ),
        _ => x,
    }
}

spec multiply_bits(k: Int, x: Matrix, y: Matrix) -> Matrix requires has_order(x, k) && has_order(y, k) {
    times(x, y)
}

fn sample(k: Int, seed: Int) -> Matrix {
    if k <= 0 {
        Bit(seed * seed % 1009 % 2)
    } else {
        Quad(sample(k - 1, 4 * seed), sample(k - 1, 4 * seed + 1), sample(k - 1, 4 * seed + 2), sample(k - 1, 4 * seed + 3))
    }
}
