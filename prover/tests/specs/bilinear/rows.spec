type Row = Row(Mat, Mat);
type Mat = Cell(Int) | Rows(Row, Row);
fn full(m: Mat, d: Int) -> Bool {
    match m { Cell(_) => d == 0, Rows(Row(a, b), Row(c, e)) => d > 0 && full(a, d - 1) && full(b, d - 1) && full(c, d - 1) && full(e, d - 1) }
}
fn add(x: Mat, y: Mat) -> Mat {
    match (x, y) {
        (Cell(a), Cell(b)) => Cell(a + b),
        (Rows(Row(a, b), Row(c, d)), Rows(Row(e, f), Row(g, h))) => Rows(Row(add(a, e), add(b, f)), Row(add(c, g), add(d, h))),
        _ => x,
    }
}
fn mul(x: Mat, y: Mat) -> Mat {
    match (x, y) {
        (Cell(a), Cell(b)) => Cell(a * b),
        (Rows(Row(a, b), Row(c, d)), Rows(Row(e, f), Row(g, h))) =>
            Rows(Row(add(mul(a, e), mul(b, g)), add(mul(a, f), mul(b, h))), Row(add(mul(c, e), mul(d, g)), add(mul(c, f), mul(d, h)))),
        _ => x,
    }
}
// expect: O(n^2.81)
spec product_of(d: Int, x: Mat, y: Mat) -> Mat requires full(x, d) && full(y, d) { mul(x, y) }
