// Matrix products in other phrasings. The quadrants go down the columns.

type Square = Split(Square, Square, Square, Square) | Cell(Int)

fn height(m: Square) -> Int {
    match m {
        Split(a, _, _, _) => height(a) + 1,
        Cell(_) => 0,
    }
}

fn is_perfect(m: Square) -> Bool {
    match m {
        Split(a, b, c, d) =>
            is_perfect(a) && is_perfect(b) && is_perfect(c) && is_perfect(d)
                && height(a) == height(b) && height(a) == height(c) && height(a) == height(d),
        Cell(_) => true,
    }
}

fn plus(x: Square, y: Square, m: Int) -> Square {
    match x {
        Cell(a) => match y {
            Cell(b) => Cell((b + a) % m),
            _ => y,
        },
        Split(a, b, c, d) => match y {
            Split(e, f, g, h) => Split(plus(a, e, m), plus(b, f, m), plus(c, g, m), plus(d, h, m)),
            _ => y,
        },
    }
}

fn dot(a: Square, b: Square, c: Square, d: Square, m: Int) -> Square {
    plus(times(a, b, m), times(c, d, m), m)
}

fn times(x: Square, y: Square, m: Int) -> Square {
    match (x, y) {
        (Split(x11, x21, x12, x22), Split(y11, y21, y12, y22)) => Split(
            dot(x11, y11, x12, y21, m),
            dot(x21, y11, x22, y21, m),
            dot(x11, y12, x12, y22, m),
            dot(x21, y12, x22, y22, m),
        ),
        (Cell(a), Cell(b)) => Cell(a * b % m),
        _ => Cell(0),
    }
}

// expect: O(n^2.81)
spec modular_product(x: Square, y: Square, m: Int) -> Square
    requires is_perfect(x) && is_perfect(y) && height(x) == height(y)
{
    times(x, y, m)
}
