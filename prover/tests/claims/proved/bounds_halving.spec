// Intervals that halve, and counters that stop at a square root.
// Each spec only calls its candidate, so that the bound is all there is to prove.

fn narrow(n: Int, low: Int, high: Int) -> Int {
    if low + 1 >= high {
        low
    } else {
        let middle = low + (high - low) / 2;
        if middle * middle * middle > n { narrow(n, low, middle) } else { narrow(n, middle, high) }
    }
}

fn cube_root(n: Int) -> Int {
    narrow(n, 0, n + 1)
}

fn look(xs: List<Int>, key: Int, first: Int, last: Int) -> Bool {
    if first > last {
        false
    } else {
        let at = (first + last) / 2;
        let found = nth(xs, at, 0);
        found == key
            || if found < key { look(xs, key, at + 1, last) } else { look(xs, key, first, at - 1) }
    }
}

fn holds(xs: List<Int>, key: Int) -> Bool {
    look(xs, key, 0, len(xs) - 1)
}

fn guess(n: Int) -> Int {
    let mut lo = 0;
    let mut hi = n;
    while lo < hi {
        let mid = (lo + hi + 1) / 2;
        if mid * mid <= n {
            lo = mid;
        } else {
            hi = mid - 1;
        }
    }
    lo
}

fn raised(x: Int, e: Int) -> Int {
    if e <= 0 { 1 } else if e % 2 == 0 { raised(x * x, e / 2) } else { x * raised(x, e - 1) }
}

fn divisors_from(n: Int, d: Int) -> Int {
    if d * d >= n { 0 } else { (if n % d == 0 { 2 } else { 0 }) + divisors_from(n, d + 1) }
}

fn divisors(n: Int) -> Int {
    divisors_from(n, 1)
}

fn climb(n: Int, r: Int) -> Int {
    if (r + 1) * (r + 1) > n { r } else { climb(n, r + 1) }
}

spec cube_root_spec(n: Int) -> Int requires n >= 0 {
    cube_root(n)
}

candidate cube_root for cube_root_spec within log2(n);

spec holds_spec(xs: List<Int>, key: Int) -> Bool {
    holds(xs, key)
}

candidate holds for holds_spec within len(xs) * log2(len(xs));

spec guess_spec(n: Int) -> Int requires n >= 0 {
    guess(n)
}

candidate guess for guess_spec within log2(n);

spec raised_spec(x: Int, e: Int) -> Int {
    raised(x, e)
}

candidate raised for raised_spec within log2(e);

spec divisors_spec(n: Int) -> Int {
    divisors(n)
}

candidate divisors for divisors_spec within isqrt(n);

spec divisors_spec2(n: Int) -> Int {
    divisors(n)
}

candidate divisors for divisors_spec2 within climb(n, 0);

fn prime(n: Int) -> Bool {
    let mut d = 2;
    while d * d <= n {
        if n % d == 0 {
            return false;
        }
        d = d + 1;
    }
    n >= 2
}

fn by_range(n: Int) -> Bool {
    all([n % d != 0 for d in 2..=isqrt(n)])
}

fn root(n: Int) -> Int {
    maximum([r for r in 0..=n if r * r <= n], 0)
}

fn pw(b: Int, e: Int) -> Int {
    if e == 0 {
        1
    } else {
        let h = pw(b, e / 2);
        if e % 2 == 0 { h * h } else { h * h * b }
    }
}

spec prime_spec(n: Int) -> Bool {
    prime(n)
}

candidate prime for prime_spec within root(n);

spec by_range_spec(n: Int) -> Bool {
    by_range(n)
}

candidate by_range for by_range_spec within isqrt(n);

spec pw_spec(b: Int, e: Int) -> Int requires e >= 0 {
    pw(b, e)
}

candidate pw for pw_spec within log2(e + 1) + 1;
