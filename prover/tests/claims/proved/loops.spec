// Loops that start from fixed values, and so need an invariant.

lemma odd_numbers(n: Int) requires n >= 0 { sum([2 * i + 1 for i in 0..n]) == n * n }

lemma triangle(n: Int) requires n >= 0 { 2 * sum(1..=n) == n * (n + 1) }

lemma squares(n: Int) requires n >= 0 { 6 * sum([i * i for i in 1..=n]) == n * (n + 1) * (2 * n + 1) }

lemma powers_of_two(n: Int) requires n >= 0 { sum([2 ** i for i in 0..n]) == 2 ** n - 1 }

lemma range_length(n: Int) { len(0..n) == max(0, n) }

spec factorial(n: Int) -> Int requires n >= 0 { if n == 0 { 1 } else { n * factorial(n - 1) } }

lemma positive(n: Int) requires n >= 0 { factorial(n) >= 1 }

lemma sum_of_positives(n: Int) { sum([factorial(i) for i in 0..n]) >= 0 }

fn multiply_down(n: Int, acc: Int) -> Int { if n <= 0 { acc } else { multiply_down(n - 1, acc * n) } }

fn downwards(n: Int) -> Int { multiply_down(n, 1) }

candidate downwards for factorial within n;

fn folded(n: Int) -> Int { fold(1..=n, 1, |acc, i| acc * i) }

candidate folded for factorial;

spec fib(n: Int) -> Int requires n >= 0 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }

fn count_down(n: Int, a: Int, b: Int) -> Int { if n == 0 { a } else { count_down(n - 1, b, a + b) } }

fn fib_down(n: Int) -> Int { count_down(n, 0, 1) }

candidate fib_down for fib within n;

fn count_up(i: Int, n: Int, a: Int, b: Int) -> Int { if i >= n { a } else { count_up(i + 1, n, b, a + b) } }

fn fib_up(n: Int) -> Int { count_up(0, n, 0, 1) }

candidate fib_up for fib;

fn fib_folded(n: Int) -> Int { fst(fold(0..n, (0, 1), |(a, b), _| (b, a + b))) }

candidate fib_folded for fib;

fn two_fibs(n: Int) -> (Int, Int) {
    if n <= 0 { (0, 1) } else { let (a, b) = two_fibs(n - 1); (b, a + b) }
}

fn fib_paired(n: Int) -> Int { fst(two_fibs(n)) }

candidate fib_paired for fib;

spec power(base: Int, n: Int) -> Int { if n <= 0 { 1 } else { base * power(base, n - 1) } }

fn square_and_multiply(base: Int, n: Int, acc: Int) -> Int {
    if n <= 0 { acc } else { square_and_multiply(base * base, n / 2, if n % 2 == 1 { acc * base } else { acc }) }
}

fn by_bits(base: Int, n: Int) -> Int { square_and_multiply(base, n, 1) }

candidate by_bits for power within log2(n);

fn bisect(n: Int, low: Int, high: Int) -> Int {
    if high - low <= 1 {
        low
    } else {
        let middle = (low + high) / 2;
        if middle * middle <= n { bisect(n, middle, high) } else { bisect(n, low, middle) }
    }
}

lemma square_root(n: Int) requires n >= 0 {
    let root = bisect(n, 0, n + 1);
    root * root <= n && n < (root + 1) * (root + 1)
}

spec best_run(xs: List<Int>) -> Int { maximum([sum(s) for s in segments(xs)], 0) }

fn in_one_pass(xs: List<Int>) -> Int {
    fst(fold(xs, (0, 0), |(best, here), x| (max(best, here + x), max(0, here + x))))
}

candidate in_one_pass for best_run within len(xs);

lemma sum_and_count(xs: List<Int>) { fold(xs, (0, 0), |(s, n), x| (s + x, n + 1)) == (sum(xs), len(xs)) }
