const M: Int = 998_244_353;

// expect: O(log n)
spec skip_ahead(state: Int, n: Int) -> Int {
    if n <= 0 { state } else { skip_ahead((state * 1103515245 + 12345) % 2147483648, n - 1) }
}

fn pell_from(i: Int, n: Int, a: Int, b: Int, m: Int) -> Int {
    if i >= n { a } else { pell_from(i + 1, n, b, (a + 2 * b) % m, m) }
}

// expect: O(log n)
spec pell(n: Int, m: Int) -> Int requires m > 0 {
    pell_from(0, n, 0, 1, m)
}

// expect: O(log n)
spec folded(n: Int) -> Int {
    fst(fold(0..n, (0, 1), |(a, b), _| (b, (a + b) % M)))
}

// expect: O(log n)
spec savings(start: Int, rate: Int, deposit: Int, years: Int) -> Int {
    fold(1..=years, start, |balance, year| (balance * rate + deposit * year) % M)
}

// expect: O(log n)
spec geometric(r: Int, n: Int, m: Int) -> Int requires m > 0 {
    sum([r ** i for i in 0..n]) % m
}

// expect: O(log n)
spec weighted(n: Int) -> Int {
    sum([i * 2 ** i for i in 1..=n]) % M
}

fn fib(n: Int) -> Int {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

// expect: O(log n)
spec fib_total(n: Int) -> Int {
    sum([fib(i) for i in 0..=n]) % M
}

// expect: O(log n)
spec fib_squares(n: Int) -> Int {
    sum([fib(i) * fib(i) for i in 1..=n]) % M
}

fn draw(seed: Int, k: Int) -> Int {
    if k == 0 { seed / 65536 % 32768 } else { draw((seed * 214013 + 2531011) % 4294967296, k - 1) }
}

// expect: O(log n)
spec kth_draw(seed: Int, k: Int) -> Int requires k >= 0 {
    draw(seed, k)
}

// expect: O(1)
spec squares_mod(n: Int, m: Int) -> Int requires m > 0 {
    fold(1..=n, 0, |total, i| (total + i ** 2) % m)
}

// expect: O(n)
spec seasons(n: Int) -> Int {
    fold(0..n, 1, |height, i| if i % 2 == 0 { 2 * height % M } else { (height + 1) % M })
}

fn add(a: Int, b: Int) -> Int {
    (a + b) % M
}

fn strings(n: Int, ending_in_zero: Int, ending_in_one: Int) -> Int requires n >= 1 {
    if n == 1 { add(ending_in_zero, ending_in_one) } else { strings(n - 1, add(ending_in_zero, ending_in_one), ending_in_zero) }
}

// expect: O(log n)
spec without_double_ones(n: Int) -> Int requires n >= 1 {
    strings(n, 1, 1)
}
