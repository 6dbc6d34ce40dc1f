// Products of polynomials with 2^k coefficients, kept as their lower and upper halves.

type Poly = Coefficient(Int) | Halves(Poly, Poly)

fn has_depth(p: Poly, k: Int) -> Bool {
    match p {
        Coefficient(_) => k == 0,
        Halves(low, high) => k > 0 && has_depth(low, k - 1) && has_depth(high, k - 1),
    }
}

fn add(p: Poly, q: Poly) -> Poly {
    match (p, q) {
        (Coefficient(a), Coefficient(b)) => Coefficient(a + b),
        (Halves(a, b), Halves(c, d)) => Halves(add(a, c), add(b, d)),
        _ => p,
    }
}

fn low(p: Poly) -> Poly {
    match p {
        Halves(half, _) => half,
        _ => p,
    }
}

fn high(p: Poly) -> Poly {
    match p {
        Halves(_, half) => half,
        _ => p,
    }
}

fn times(p: Poly, q: Poly) -> Poly {
    match (p, q) {
        (Coefficient(a), Coefficient(b)) => Halves(Coefficient(a * b), Coefficient(0)),
        (Halves(a, b), Halves(c, d)) => {
            let (bottom, middle, top) = (times(a, c), add(times(a, d), times(b, c)), times(b, d));
            Halves(Halves(low(bottom), add(high(bottom), low(middle))), Halves(add(high(middle), low(top)), high(top)))
        }
        _ => p,
    }
}

// expect: O(n^1.59)
spec polynomial_product(k: Int, p: Poly, q: Poly) -> Poly requires has_depth(p, k) && has_depth(q, k) {
    times(p, q)
}

fn both_halves(p: Poly, q: Poly) -> (Poly, Poly) {
    match (p, q) {
        (Halves(a, b), Halves(c, d)) => {
            let (ac0, ac1) = both_halves(a, c);
            let (ad0, ad1) = both_halves(a, d);
            let (bc0, bc1) = both_halves(b, c);
            let (bd0, bd1) = both_halves(b, d);
            (Halves(ac0, add(ac1, add(ad0, bc0))), Halves(add(add(ad1, bc1), bd0), bd1))
        }
        (Coefficient(a), Coefficient(b)) => (Coefficient(a * b), Coefficient(0)),
        _ => (p, q),
    }
}

// expect: O(n^1.59)
spec split_product(k: Int, p: Poly, q: Poly) -> (Poly, Poly) requires has_depth(p, k) && has_depth(q, k) {
    both_halves(p, q)
}

// The coefficients of 1, x and x^2, for one variable after another.
type Quadratic = Constant(Int) | Terms(Quadratic, Quadratic, Quadratic)

fn add_terms(p: Quadratic, q: Quadratic) -> Quadratic {
    match (p, q) {
        (Constant(a), Constant(b)) => Constant(a + b),
        (Terms(a, b, c), Terms(d, e, f)) => Terms(add_terms(a, d), add_terms(b, e), add_terms(c, f)),
        _ => Constant(0),
    }
}

// expect: O(n^1.59 log n)
spec multilinear_product(k: Int, p: Poly, q: Poly) -> Quadratic requires has_depth(p, k) && has_depth(q, k) {
    match (p, q) {
        (Coefficient(a), Coefficient(b)) => Constant(a * b),
        (Halves(a, b), Halves(c, d)) => Terms(
            multilinear_product(k - 1, a, c),
            add_terms(multilinear_product(k - 1, a, d), multilinear_product(k - 1, b, c)),
            multilinear_product(k - 1, b, d),
        ),
        _ => Constant(0),
    }
}
