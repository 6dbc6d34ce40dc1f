fn fibonacci(k: Int) -> Int {
    let (a, _) = fold(1..=k, (0, 1), |(a, b), _| (b, a + b));
    a
}

// The last two digits of the sum of the first n Fibonacci numbers.
// expect: O(log n)
spec total_digits(n: Int) -> Int {
    sum([fibonacci(k) for k in 1..=n]) % 100
}
