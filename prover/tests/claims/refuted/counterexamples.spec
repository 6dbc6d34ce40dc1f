// expect: a = 0, b = 0
lemma remainder_is_small(a: Int, b: Int) { a % b < abs(b) }

// expect: n = 9223372036854775807
lemma fits_a_word(n: Int) { n < 9_223_372_036_854_775_807 }

// expect: a = 154949, b = 153944
lemma needle(a: Int, b: Int) { 3 * a + 5 * b != 1_234_567 || a != b + 1_005 }

// expect: n = 1000000
lemma remainders(n: Int) requires n > 999_000 { n % 1_000 != 0 || n / 7 != 142_857 }

// expect: xs = [0, 1]
lemma palindromes<T>(xs: List<T>) { reverse(xs) == xs }

// expect: xs = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
lemma short(xs: List<Int>) { len(xs) < 20 }

// expect: xs = [0], keep(0) = false
lemma keeps_all<T>(xs: List<T>, keep: fn(T) -> Bool) { filter(xs, keep) == xs }

fn fib(n: Int) -> Int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }

// expect:
lemma long_run() { fib(20) == 6_766 }

fn collatz(n: Int) -> Int { if n <= 1 { 0 } else { 1 + collatz(if n % 2 == 0 { n / 2 } else { 3 * n + 1 }) } }

// expect: n = 27
lemma not_known_to_halt(n: Int) { collatz(n) < 100 || n > 30 }

// expect: height = 0
lemma first_twin(height: Int) { height * 5 != 0 }

// expect: width = 0
lemma second_twin(width: Int) { width * 5 != 0 }

// expect: a = 1, b = 0
lemma all_ascend<T>(a: T, b: T) { a <= b }
