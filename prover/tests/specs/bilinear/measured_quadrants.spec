type Mat = Cell(Int) | Quad(Mat, Mat, Mat, Mat)

fn depth(m: Mat) -> Int {
    match m {
        Cell(_) => 0,
        Quad(a, _, _, _) => 1 + depth(a),
    }
}

fn full(m: Mat, k: Int) -> Bool {
    match m {
        Cell(_) => k == 0,
        Quad(a, b, c, d) =>
            k > 0 && full(a, k - 1) && full(b, k - 1) && full(c, k - 1) && full(d, k - 1),
    }
}

fn square(m: Mat) -> Bool {
    full(m, depth(m))
}

fn add(x: Mat, y: Mat) -> Mat {
    match (x, y) {
        (Cell(a), Cell(b)) => Cell(a + b),
        (Quad(a, b, c, d), Quad(e, f, g, h)) => Quad(add(a, e), add(b, f), add(c, g), add(d, h)),
        _ => x,
    }
}

// expect: O(n^2.81)
spec mul(x: Mat, y: Mat) -> Mat requires square(x) && square(y) && depth(x) == depth(y) {
    match (x, y) {
        (Cell(a), Cell(b)) => Cell(a * b),
        (Quad(a, b, c, d), Quad(e, f, g, h)) => Quad(
            add(mul(a, e), mul(b, g)),
            add(mul(a, f), mul(b, h)),
            add(mul(c, e), mul(d, g)),
            add(mul(c, f), mul(d, h)),
        ),
        _ => x,
    }
}
