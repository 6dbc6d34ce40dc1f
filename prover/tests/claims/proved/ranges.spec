// Specs that go through a list by its indices.

spec weighted(xs: List<Int>) -> Int { sum([nth(xs, i, 0) * 10 ** i for i in 0..len(xs)]) }

fn from_digits(xs: List<Int>) -> Int { match xs { [] => 0, [d, ..rest] => d + 10 * from_digits(rest) } }

candidate from_digits for weighted;

spec dot(xs: List<Int>, ys: List<Int>) -> Int { sum([nth(xs, i, 0) * nth(ys, i, 0) for i in 0..len(xs)]) }

fn side_by_side(xs: List<Int>, ys: List<Int>) -> Int { sum([x * y for (x, y) in zip(xs, ys)]) }

candidate side_by_side for dot;
