// expect: O(n)
spec records(xs: List<Int>) -> List<Int> { [maximum(p, 0) for p in prefixes(xs)] }

// expect: O(n)
spec remaining(xs: List<Int>) -> List<Int> { map(suffixes(xs), sum) }

// expect: O(n)
spec averages(xs: List<Int>) -> List<Int> { [sum(p) / len(p) for p in prefixes(xs) if len(p) > 0] }

// expect: O(n)
spec positives_so_far(xs: List<Int>) -> List<Int> { [len([x for x in p if x > 0]) for p in prefixes(xs)] }

fn inits(xs: List<Int>) -> List<List<Int>> {
    match xs { [] => [[]], [x, ..rest] => [[], ..[[x, ..p] for p in inits(rest)]] }
}

fn total(xs: List<Int>) -> Int { fold(xs, 0, |a, x| a + x) }

// expect: O(n)
spec balances(xs: List<Int>) -> List<Int> { map(inits(xs), total) }

// expect: O(n)
spec hashes(xs: List<Int>) -> List<Int> { [fold(p, 7, |h, x| (h * 31 + x) % 1009) for p in prefixes(xs)] }

fn walk(seen: List<Int>, xs: List<Int>) -> List<Int> {
    match xs { [] => [], [x, ..rest] => [x - minimum(seen, 1000), ..walk(seen ++ [x], rest)] }
}

// expect: O(n)
spec gains(xs: List<Int>) -> List<Int> { walk([], xs) }

// expect: O(n)
spec partial_sums(xs: List<Int>) -> List<Int> {
    match xs { [] => [], [x, ..rest] => [x, ..[x + t for t in partial_sums(rest)]] }
}

// expect: O(n)
spec by_index(xs: List<Int>) -> List<Int> { [sum(take(xs, i)) for i in 0..=len(xs)] }

// expect: O(n)
spec tails_by_index(xs: List<Int>) -> List<Int> { [sum(drop(xs, i)) for i in 0..len(xs)] }

// expect: O(n)
spec weighted(xs: List<Int>) -> Int { sum([i * nth(xs, i, 0) for i in 0..len(xs)]) }

// expect: O(n)
spec ledger(xs: List<Int>) -> List<Int> { fold(xs, [0], |acc, x| acc ++ [last(acc, 0) + x]) }

// expect: O(n)
spec triangles(n: Int) -> List<Int> { [sum([j * j % 7 + j / 3 for j in 0..=i]) for i in 0..n] }

fn factorial(n: Int) -> Int { if n <= 0 { 1 } else { n * factorial(n - 1) } }

// expect: O(n)
spec factorials(n: Int) -> List<Int> { [factorial(i) for i in 0..n] }
