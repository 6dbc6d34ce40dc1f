// expect: O(n)
spec derangements(n: Int) -> Int requires n >= 0 {
    if n == 0 { 1 } else if n == 1 { 0 } else { (n - 1) * (derangements(n - 1) + derangements(n - 2)) }
}

fn factorial(n: Int) -> Int { if n == 0 { 1 } else { n * factorial(n - 1) } }

// expect: O(n)
spec factorial_sum(n: Int) -> Int requires n >= 0 {
    if n == 0 { 1 } else { factorial(n) + factorial_sum(n - 1) }
}

fn prey(n: Int) -> Int { if n <= 0 { 5 } else { (prey(n - 1) * hunters(n - 1) + 1) % 101 } }

fn hunters(n: Int) -> Int { if n <= 0 { 2 } else { (hunters(n - 1) + prey(n - 1)) % 103 } }

// expect: O(n)
spec population(n: Int) -> Int { prey(n) + hunters(n) }

fn climb(i: Int, n: Int) -> Int {
    if i >= n { 0 } else { i * i % 7 + min(climb(i + 1, n), climb(i + 2, n)) }
}

// expect: O(n)
spec cheapest(n: Int) -> Int { climb(0, n) }

// expect: O(n)
spec chaos(n: Int) -> Int {
    match n { 0 => 1, 1 => 2, _ => if n < 0 { 0 } else { (chaos(n - 1) * chaos(n - 2) + chaos(n - 3)) % 1009 } }
}

// expect: O(n)
spec doubling(n: Int) -> Int { if n <= 0 { 2 } else { (doubling(n - 1) * doubling(n - 1) + 1) % 1009 } }

// expect: O(n)
spec series(n: Int) -> Int requires n >= 0 { sum([factorial(i) % 13 for i in 0..=n]) }
