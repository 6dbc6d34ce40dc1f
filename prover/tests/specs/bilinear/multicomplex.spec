// Pair(re, im) is re + im i, for a new unit i with i * i = -1 that commutes with the earlier ones.
type Number = Real(Int) | Pair(Number, Number)

fn has_units(z: Number, units: Int) -> Bool {
    match z {
        Real(_) => units == 0,
        Pair(re, im) => units > 0 && has_units(re, units - 1) && has_units(im, units - 1),
    }
}

fn plus(z: Number, w: Number) -> Number {
    match (z, w) {
        (Real(x), Real(y)) => Real(x + y),
        (Pair(a, b), Pair(c, d)) => Pair(plus(a, c), plus(b, d)),
        _ => z,
    }
}

fn negate(z: Number) -> Number {
    match z {
        Real(x) => Real(-x),
        Pair(re, im) => Pair(negate(re), negate(im)),
    }
}

// The product of two multicomplex numbers with n = 2^units components each.
// expect: O(n^1.59)
spec times(units: Int, z: Number, w: Number) -> Number requires has_units(z, units) && has_units(w, units) {
    match (z, w) {
        (Real(x), Real(y)) => Real(x * y),
        (Pair(a, b), Pair(c, d)) => Pair(
            plus(times(units - 1, a, c), negate(times(units - 1, b, d))),
            plus(times(units - 1, a, d), times(units - 1, b, c)),
        ),
        _ => z,
    }
}
