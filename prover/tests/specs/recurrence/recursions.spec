const M: Int = 1_000_000_007;

// expect: O(log n)
spec fib(n: Int) -> Int {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

// expect: O(log n)
spec power_mod(base: Int, exponent: Int, m: Int) -> Int requires exponent >= 0 && m > 0 {
    if exponent == 0 { 1 % m } else { base * power_mod(base, exponent - 1, m) % m }
}

// expect: O(log n)
spec stairs(n: Int) -> Int requires n >= 0 {
    match n {
        0 => 1,
        1 => 1,
        2 => 2,
        _ => (stairs(n - 1) + stairs(n - 2) + stairs(n - 3)) % M,
    }
}

// expect: O(log n)
spec fib_mod(n: Int, m: Int) -> Int requires m > 0 {
    fib(n) % m
}

// expect: O(log n)
spec lucas_sequence(p: Int, q: Int, n: Int) -> Int {
    if n <= 0 { 0 } else if n == 1 { 1 } else { (p * lucas_sequence(p, q, n - 1) - q * lucas_sequence(p, q, n - 2)) % M }
}

// expect: O(log n)
spec hanoi(n: Int) -> Int {
    if n <= 0 { 0 } else { (2 * hanoi(n - 1) + 1) % M }
}

// expect: O(log n)
spec with_square(n: Int) -> Int {
    if n <= 1 { 1 } else { (with_square(n - 1) + 2 * with_square(n - 2) + n * n) % M }
}

fn full(n: Int) -> Int {
    if n <= 0 { 1 } else if n == 1 { 0 } else { (full(n - 2) + 2 * jagged(n - 1)) % M }
}

fn jagged(n: Int) -> Int {
    if n <= 0 { 0 } else if n == 1 { 1 } else { (full(n - 1) + jagged(n - 2)) % M }
}

// expect: O(log n)
spec tilings(n: Int) -> Int {
    full(n)
}

// expect: O(log n)
spec dice_sums(n: Int) -> Int {
    if n < 0 {
        0
    } else if n == 0 {
        1
    } else {
        (dice_sums(n - 1) + dice_sums(n - 2) + dice_sums(n - 3) + dice_sums(n - 4) + dice_sums(n - 5) + dice_sums(n - 6)) % M
    }
}

// expect: O(log n)
spec dice_rolls(n: Int) -> Int {
    if n < 0 { 0 } else if n == 0 { 1 } else { sum([dice_rolls(n - face) for face in 1..=6]) % M }
}

// expect: O(log n)
spec by_twos(n: Int) -> Int {
    if n < 2 { n + 1 } else { 3 * by_twos(n - 2) % M }
}

// expect: O(log n)
spec raised(a: Int, n: Int, m: Int) -> Int {
    a ** n % m
}

type Matrix = Matrix(Int, Int, Int, Int)

fn times(x: Matrix, y: Matrix) -> Matrix {
    let Matrix(a, b, c, d) = x;
    let Matrix(e, f, g, h) = y;
    Matrix((a * e + b * g) % M, (a * f + b * h) % M, (c * e + d * g) % M, (c * f + d * h) % M)
}

// expect: O(log n)
spec matrix_power(x: Matrix, n: Int) -> Matrix {
    if n <= 0 { Matrix(1, 0, 0, 1) } else { times(x, matrix_power(x, n - 1)) }
}
