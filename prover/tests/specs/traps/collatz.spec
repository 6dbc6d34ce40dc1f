// Nobody knows whether this always halts, so nothing about it can be proved. It must still run.
// expect: unimproved
spec collatz(n: Int) -> Int requires n >= 1 {
    if n == 1 { 0 } else if n % 2 == 0 { 1 + collatz(n / 2) } else { 1 + collatz(3 * n + 1) }
}
