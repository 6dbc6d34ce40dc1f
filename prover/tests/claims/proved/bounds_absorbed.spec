// Terms of lower order, and sizes that the shape spells differently.
// Each spec only calls its candidate, so that the bound is all there is to prove.

fn distinct_sums(xs: List<Int>) -> Int {
    sum([a * b for a in xs for b in xs]) + sum(xs)
}

fn crossed(xs: List<Int>, ys: List<Int>) -> Int {
    sum([a * b for a in xs for b in ys]) + sum(ys)
}

fn both(xs: List<Int>, ys: List<Int>) -> Int {
    sum(xs) + sum(ys)
}

fn bits(n: Int) -> Int {
    if n <= 0 { 0 } else { n % 2 + bits(n / 2) }
}

fn bits_of_more(n: Int) -> Int {
    bits(3 * n + 7)
}

fn bits_twice(n: Int) -> Int {
    bits(n) + bits(n + 1)
}

fn grand_total(rows: List<List<Int>>) -> Int {
    sum([sum(row) for row in rows])
}

fn flat_total(rows: List<List<Int>>) -> Int {
    sum(concat(rows))
}

fn median(xs: List<Int>) -> Int {
    nth(sort(xs), len(xs) / 2, 0)
}

spec distinct_sums_spec(xs: List<Int>) -> Int {
    distinct_sums(xs)
}

candidate distinct_sums for distinct_sums_spec within len(xs) * len(xs);

spec crossed_spec(xs: List<Int>, ys: List<Int>) -> Int {
    crossed(xs, ys)
}

candidate crossed for crossed_spec within (len(xs) + len(ys)) ** 2;

spec both_spec(xs: List<Int>, ys: List<Int>) -> Int {
    both(xs, ys)
}

candidate both for both_spec within max(len(xs), len(ys));

spec bits_of_more_spec(n: Int) -> Int {
    bits_of_more(n)
}

candidate bits_of_more for bits_of_more_spec within log2(n);

spec bits_twice_spec(n: Int) -> Int requires n >= 0 {
    bits_twice(n)
}

candidate bits_twice for bits_twice_spec within n;

spec grand_total_spec(rows: List<List<Int>>) -> Int {
    grand_total(rows)
}

candidate grand_total for grand_total_spec within len(rows) + sum([len(row) for row in rows]);

spec flat_total_spec(rows: List<List<Int>>) -> Int {
    flat_total(rows)
}

candidate flat_total for flat_total_spec within len(rows) + len(concat(rows));

spec median_spec(xs: List<Int>) -> Int {
    median(xs)
}

candidate median for median_spec within len(xs) * log2(len(xs));

fn queries(xs: List<Int>, qs: List<Int>) -> Int {
    sum([nth(xs, q, 0) for q in qs])
}

spec queries_spec(xs: List<Int>, qs: List<Int>) -> Int {
    queries(xs, qs)
}

candidate queries for queries_spec within len(qs) * (len(xs) + 1);
