// Product of two polynomials of n = 2^k coefficients, stored as low and high halves.
// The result is the pair (low n coefficients, high n coefficients).
type Poly = Coef(Int) | Halves(Poly, Poly)

fn has_depth(p: Poly, k: Int) -> Bool {
    match p {
        Coef(_) => k == 0,
        Halves(lo, hi) => k > 0 && has_depth(lo, k - 1) && has_depth(hi, k - 1),
    }
}

fn levels(p: Poly) -> Int {
    match p {
        Coef(_) => 0,
        Halves(lo, _) => 1 + levels(lo),
    }
}

fn plus(p: Poly, q: Poly) -> Poly {
    match (p, q) {
        (Coef(a), Coef(b)) => Coef(a + b),
        (Halves(a, b), Halves(c, d)) => Halves(plus(a, c), plus(b, d)),
        _ => p,
    }
}

// expect: O(n^1.59)
spec multiply(p: Poly, q: Poly) -> (Poly, Poly)
    requires has_depth(p, levels(p)) && has_depth(q, levels(p))
{
    match (p, q) {
        (Coef(a), Coef(b)) => (Coef(a * b), Coef(0)),
        (Halves(a, b), Halves(c, d)) => {
            let (ac0, ac1) = multiply(a, c);
            let (ad0, ad1) = multiply(a, d);
            let (bc0, bc1) = multiply(b, c);
            let (bd0, bd1) = multiply(b, d);
            (Halves(ac0, plus(ac1, plus(ad0, bc0))), Halves(plus(bd0, plus(ad1, bc1)), bd1))
        }
        _ => (p, q),
    }
}
