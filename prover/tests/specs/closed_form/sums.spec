// expect: O(1)
spec cubes(n: Int) -> Int {
    sum([i * i * i for i in 1..=n])
}

// expect: O(1)
spec multiples(n: Int) -> Int {
    sum([i for i in 0..n if i % 3 == 0 || i % 5 == 0])
}

// expect: O(1)
spec triples(n: Int) -> Int {
    len([(i, j, k) for i in 0..n for j in 0..i for k in 0..j])
}

// expect: O(1)
spec squares_between(a: Int, b: Int) -> Int {
    sum([i * i for i in a..=b])
}

// expect: O(1)
spec table(rows: Int, columns: Int) -> Int {
    sum([r * c + r for r in 1..=rows for c in 1..=columns])
}

// expect: O(1)
spec leap_years(from: Int, to: Int) -> Int {
    len([y for y in from..to if y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)])
}

// expect: O(1)
spec divisible(a: Int, b: Int, k: Int) -> Int requires k > 0 {
    len([i for i in a..=b if i % k == 0])
}

// expect: O(1)
spec halves(n: Int) -> Int {
    sum([i / 2 for i in 0..n])
}

// expect: O(1)
spec remainders(n: Int, m: Int) -> Int requires m > 0 {
    sum([i % m for i in 1..=n])
}

// expect: O(1)
spec distances(n: Int) -> Int {
    sum([abs(i - j) for i in 0..n for j in 0..n])
}

// expect: O(1)
spec dice(n: Int, total: Int) -> Int {
    len([(a, b) for a in 1..=n for b in 1..=n if a + b == total])
}

// expect: O(1)
spec lesser(n: Int, m: Int) -> Int {
    sum([min(i, j) for i in 1..=n for j in 1..=m])
}

// expect: O(1)
spec alternating(n: Int) -> Int {
    sum([if i % 2 == 0 { i * i } else { -i * i } for i in 1..=n])
}

// expect: O(1)
spec ordered(n: Int) -> Int {
    sum([i * j * k for i in 1..=n for j in i..=n for k in j..=n])
}

// expect: O(1)
spec even_pairs(n: Int) -> Int {
    len([(i, j) for i in 0..n for j in i + 1..n if (i + j) % 2 == 0])
}

// expect: O(1)
spec three_primes(n: Int) -> Int {
    len([i for i in 1..=n if i % 2 != 0 && i % 3 != 0 && i % 7 != 0])
}
