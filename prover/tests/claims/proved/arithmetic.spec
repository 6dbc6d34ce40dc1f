lemma even_product(n: Int) { n * (n + 1) % 2 == 0 }

lemma three_in_a_row(n: Int) { n * (n + 1) * (n + 2) % 6 == 0 }

lemma squares_by_four(a: Int, b: Int) { (a * a + b * b) % 4 != 3 }

lemma exact_half(n: Int) { n * (n + 1) / 2 * 2 == n * n + n }

lemma means(a: Int, b: Int) { 2 * a * b <= a * a + b * b }

lemma triangle_inequality(a: Int, b: Int) { abs(a + b) <= abs(a) + abs(b) }

lemma exponents_add(a: Int, m: Int, n: Int) requires m >= 0 && n >= 0 { a ** (m + n) == a ** m * a ** n }

lemma bases_multiply(a: Int, b: Int, n: Int) { (a * b) ** n == a ** n * b ** n }

lemma beyond_linear(n: Int) { n < 2 ** n }

lemma logarithm(n: Int) requires n >= 1 { 2 ** log2(n) <= n }

lemma gcd_is_natural(a: Int, b: Int) { gcd(a, b) >= 0 }

fn peasant(a: Int, b: Int) -> Int { if b <= 0 { 0 } else { peasant(2 * a, b / 2) + b % 2 * a } }

lemma peasant_multiplies(a: Int, b: Int) requires b >= 0 { peasant(a, b) == a * b }

fn digit_sum(n: Int) -> Int { if n <= 0 { 0 } else { n % 10 + digit_sum(n / 10) } }

lemma casting_out_nines(n: Int) requires n >= 0 { digit_sum(n) % 9 == n % 9 }
