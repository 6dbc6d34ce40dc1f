// A matrix is described by the length of its side, and taken apart by accessors.

const PRIME: Int = 998_244_353;

type Mat = Scalar(Int) | Blocks(Mat, Mat, Mat, Mat)

fn has_side(m: Mat, n: Int) -> Bool {
    match m {
        Scalar(_) => n == 1,
        Blocks(a, b, c, d) =>
            n > 1 && n % 2 == 0 && has_side(a, n / 2) && has_side(b, n / 2) && has_side(c, n / 2) && has_side(d, n / 2),
    }
}

fn mat_add(x: Mat, y: Mat) -> Mat {
    match (x, y) {
        (Scalar(a), Scalar(b)) => Scalar((a + b) % PRIME),
        (Blocks(a, b, c, d), Blocks(e, f, g, h)) => Blocks(mat_add(a, e), mat_add(b, f), mat_add(c, g), mat_add(d, h)),
        _ => Scalar(0),
    }
}

fn mat_mul(x: Mat, y: Mat) -> Mat {
    match x {
        Scalar(a) => match y {
            Scalar(b) => Scalar(a * b % PRIME),
            _ => Scalar(0),
        },
        Blocks(a, b, c, d) => match y {
            Blocks(e, f, g, h) => {
                let top = (mat_add(mat_mul(a, e), mat_mul(b, g)), mat_add(mat_mul(a, f), mat_mul(b, h)));
                let bottom = (mat_add(mat_mul(c, e), mat_mul(d, g)), mat_add(mat_mul(c, f), mat_mul(d, h)));
                Blocks(fst(top), snd(top), fst(bottom), snd(bottom))
            }
            _ => Scalar(0),
        },
    }
}

// expect: O(n^2.81)
spec product_mod_prime(x: Mat, y: Mat, n: Int) -> Mat requires has_side(x, n) && has_side(y, n) {
    mat_mul(x, y)
}
