fn spin(n: Int) -> Int { spin(n + 1) }

// expect: `spin` is not proved to halt: nothing is shown to fall at its call `spin(n + 1)`
lemma reflexive() { spin(0) == spin(0) }

fn grow(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => if x > 0 { grow(rest ++ xs) } else { grow(rest) } } }

// expect: at its call `grow(rest ++ xs)`
lemma growing(xs: List<Int>) { grow(xs) == 0 }

fn halve(n: Int) -> Int requires n % 2 == 0 { n / 2 }

// expect: `careless` calls `halve(n + 1)` without a proof of `(n + 1) % 2 == 0`, its `requires`; it is false for n = 0
lemma careless(n: Int) { halve(n + 1) <= abs(n) + 1 }

fn down(n: Int) -> Int { if n == 0 { 0 } else { down(n - 1) } }

// expect: without a proof of `n >= 0`, under which it is known to halt; it is false for n = -1
lemma anywhere(n: Int) { down(n) == 0 }

fn divisors(n: Int) -> List<Int> { [d for d in 1..=n if n % d == 0] }

fn odd_count(xs: List<Int>) -> Int { match xs { [] => 0, [x, ..rest] => len(divisors(x * x)) % 2 + odd_count(rest) } }

// expect: where  xs == [x, ..rest]
lemma squares_have_odd_divisors(xs: List<Int>) requires !contains(xs, 0) { odd_count(xs) == len(xs) }

fn counted(n: Int) -> Int requires n >= 0 { if n == 0 { 0 } else { n + counted(n - 1) } }

// The example is an input of the lemma, and not of its loop.
// expect: it is false for xs = [0], as the input of `weighted`
lemma weighted(xs: List<Int>) { sum([counted(i - 1) * x for (i, x) in zip(0..len(xs), xs)]) == 0 }
