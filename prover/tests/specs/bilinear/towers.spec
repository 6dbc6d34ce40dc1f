// Numbers with k square roots of -1: a real and an imaginary part, each with one root fewer.

type Number = Real(Int) | Complex(Number, Number)

fn roots(z: Number) -> Int {
    match z {
        Real(_) => 0,
        Complex(re, _) => 1 + roots(re),
    }
}

fn alike(z: Number, w: Number) -> Bool {
    match (z, w) {
        (Real(_), Real(_)) => true,
        (Complex(a, b), Complex(c, d)) => alike(a, b) && alike(a, c) && alike(a, d),
        _ => false,
    }
}

fn combine(z: Number, w: Number, f: fn(Int, Int) -> Int) -> Number {
    match (z, w) {
        (Real(a), Real(b)) => Real(f(a, b)),
        (Complex(a, b), Complex(c, d)) => Complex(combine(a, c, f), combine(b, d, f)),
        _ => z,
    }
}

fn mul(z: Number, w: Number) -> Number {
    match (z, w) {
        (Real(a), Real(b)) => Real(a * b),
        (Complex(a, b), Complex(c, d)) =>
            Complex(combine(mul(a, c), mul(b, d), |p, q| p - q), combine(mul(a, d), mul(b, c), |p, q| p + q)),
        _ => z,
    }
}

// expect: O(n^1.59)
spec tower_product(z: Number, w: Number) -> Number requires alike(z, w) {
    mul(z, w)
}
