// scale * arctan(1 / x), from the term with the divisor k on. Each term is rounded down.
fn arctan(power: Int, x: Int, k: Int) -> Int {
    if power <= 0 || x < 2 { 0 } else { power / k - arctan(power / (x * x), x, k + 2) }
}

// scale * pi by Machin's formula, and a bound on what the rounding has cost.
fn machin(scale: Int) -> (Int, Int) {
    (16 * arctan(scale / 5, 5, 1) - 4 * arctan(scale / 239, 239, 1), 20 * log2(scale) + 40)
}

// Takes more spare digits until the error cannot change the one that is wanted.
fn digit(n: Int, spare: Int) -> Int {
    let (estimate, error) = machin(10 ** (n + spare));
    let low = (estimate - error) / 10 ** spare;
    if low == (estimate + error) / 10 ** spare { low % 10 } else { digit(n, 2 * spare) }
}

// The digits of pi: 3, 1, 4, 1, 5, ...
spec pi(n: Int) -> Int requires n >= 0 {
    digit(n, 8)
}
