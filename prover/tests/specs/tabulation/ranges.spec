// Ranges that are set by tests, by comprehensions, by a wrapper, or by nothing but the number of calls.

// expect: O(n^2 log n)
spec rod(prices: List<Int>, n: Int) -> Int {
    if n <= 0 { 0 } else { maximum([nth(prices, k - 1, 0) + rod(prices, n - k) for k in 1..=n], 0) }
}

// expect: O(n^2 log n)
spec catalan(n: Int) -> Int requires n >= 0 {
    if n == 0 { 1 } else { sum([catalan(i) * catalan(n - 1 - i) for i in 0..n]) % 1000000007 }
}

// expect: O(n m log m)
spec fewest(coins: List<Int>, amount: Int) -> Int requires amount >= 0 && all([c > 0 for c in coins]) {
    if amount == 0 { 0 } else { minimum([1 + fewest(coins, amount - c) for c in coins if c <= amount], 1000000) }
}

// expect: O(n m log m)
spec ways(coins: List<Int>, amount: Int) -> Int requires all([c >= 1 for c in coins]) {
    if amount == 0 { 1 } else if amount < 0 { 0 } else {
        match coins { [] => 0, [c, ..rest] => ways(rest, amount) + ways(coins, amount - c) }
    }
}

fn chain(dims: List<Int>, i: Int, j: Int) -> Int {
    if j - i < 2 { 0 } else {
        minimum([chain(dims, i, k) + chain(dims, k, j) + nth(dims, i, 0) * nth(dims, k, 0) * nth(dims, j, 0) for k in i + 1..j], 1000000000)
    }
}

// expect: O(n^3 log n)
spec matrix_chain(dims: List<Int>) -> Int { chain(dims, 0, len(dims) - 1) }

fn lcs(a: List<Int>, b: List<Int>, i: Int, j: Int) -> Int {
    if i == len(a) || j == len(b) { 0 }
    else if nth(a, i, 0) == nth(b, j, 0) { 1 + lcs(a, b, i + 1, j + 1) }
    else { max(lcs(a, b, i + 1, j), lcs(a, b, i, j + 1)) }
}

// expect: O(n m log m + n^2)
spec lcs_index(a: List<Int>, b: List<Int>) -> Int { lcs(a, b, 0, 0) }

fn pal(s: List<Int>, i: Int, j: Int) -> Int {
    if i > j { 0 } else if i == j { 1 }
    else if nth(s, i, 0) == nth(s, j, 0) { 2 + pal(s, i + 1, j - 1) }
    else { max(pal(s, i + 1, j), pal(s, i, j - 1)) }
}

// expect: O(n^2 log n)
spec palindrome(s: List<Int>) -> Int { pal(s, 0, len(s) - 1) }

fn parts(n: Int, k: Int) -> Int {
    if n == 0 { 1 } else if n < 0 || k <= 0 { 0 } else { parts(n - k, k) + parts(n, k - 1) }
}

// expect: O(n^2 log n)
spec partitions(n: Int) -> Int { parts(n, n) }

// expect: O(n l log m + log k)
spec subset(xs: List<Int>, t: Int) -> Bool {
    match xs { [] => t == 0, [x, ..rest] => subset(rest, t) || subset(rest, t - x) }
}

fn ending(xs: List<Int>, i: Int) -> Int {
    1 + maximum([ending(xs, j) for j in 0..i if nth(xs, j, 0) < nth(xs, i, 0)], 0)
}

// expect: O(n^2 log n)
spec lis(xs: List<Int>) -> Int { maximum([ending(xs, i) for i in 0..len(xs)], 0) }

// expect: O(n m)
spec paths(r: Int, c: Int) -> Int requires r >= 0 && c >= 0 {
    if r == 0 || c == 0 { 1 } else { paths(r - 1, c) + paths(r, c - 1) + paths(r - 1, c - 1) }
}

fn cheapest(grid: List<List<Int>>, i: Int, j: Int) -> Int {
    let here = nth(nth(grid, i, []), j, 0);
    if i == 0 && j == 0 { here } else if i == 0 { here + cheapest(grid, i, j - 1) } else if j == 0 { here + cheapest(grid, i - 1, j) }
    else { here + min(cheapest(grid, i - 1, j), cheapest(grid, i, j - 1)) }
}

// expect: O(n k log m + n^2)
spec grid_path(grid: List<List<Int>>) -> Int requires len(grid) > 0 && len(first(grid, [])) > 0 {
    cheapest(grid, len(grid) - 1, len(first(grid, [])) - 1)
}

// expect: O(n^2 log n)
spec dice(n: Int, total: Int) -> Int {
    if n <= 0 { if total == 0 { 1 } else { 0 } } else { sum([dice(n - 1, total - d) for d in 1..=6]) }
}
