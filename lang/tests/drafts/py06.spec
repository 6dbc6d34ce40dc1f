spec is_prime(n: Int) -> Bool {
    n >= 2 and all(n % d != 0 for d in 2..n)
}

spec primes_up_to(n: Int) -> List[Int] {
    [p for p in 2..=n if is_prime(p)]
}
