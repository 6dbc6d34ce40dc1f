// expect: O(log n)
spec square_root(n: Int) -> Int requires n >= 0 {
    last([r for r in 0..=n if r * r <= n], 0)
}

// expect: O(log n)
spec cube_root_up(n: Int) -> Int requires n >= 0 {
    first([r for r in 0..=n if r ** 3 >= n], 0)
}

// expect: O(log n)
spec full_rows(coins: Int) -> Int {
    len([k for k in 1..=coins if k * (k + 1) / 2 <= coins])
}

// expect: O(log n)
spec break_even(cost: Int, limit: Int) -> Int {
    minimum([x for x in 1..limit if x * x + 3 * x > cost], limit)
}

fn climb(r: Int, n: Int) -> Int requires r >= 0 {
    if (r + 1) * (r + 1) > n { r } else { climb(r + 1, n) }
}

// expect: O(log n)
spec root_by_climbing(n: Int) -> Int requires n >= 0 {
    climb(0, n)
}

fn descend(r: Int, n: Int) -> Int {
    if r <= 0 || r * r <= n { r } else { descend(r - 1, n) }
}

// expect: O(log n)
spec root_by_descending(n: Int) -> Int {
    descend(n, n)
}

fn find(x: Int, limit: Int, target: Int) -> Option<Int> {
    if x > limit { None } else if x * x * x + x >= target { Some(x) } else { find(x + 1, limit, target) }
}

// expect: O(log n)
spec reaches(limit: Int, target: Int) -> Option<Int> {
    find(0, limit, target)
}

// expect: O(log n)
spec is_square(n: Int) -> Bool {
    any([r * r == n for r in 0..=n])
}

// expect: O(log n)
spec small_squares(n: Int) -> Int {
    sum([i * i for i in 1..=n if i * i <= n])
}

// expect: O(log n)
spec layers(balls: Int) -> Int {
    maximum([k for k in 0..=balls if sum([j * j for j in 1..=k]) <= balls], 0)
}

// expect: O(log n)
spec nth_ugly(n: Int, a: Int, b: Int) -> Int requires a > 0 && b > 0 && n > 0 {
    first([t for t in 1..=n * a if t / a + t / b >= n], 0)
}

fn pile(k: Int, total: Int, target: Int) -> Int requires k >= 0 {
    if total >= target { k } else { pile(k + 1, total + k + 1, target) }
}

// expect: O(log n)
spec days(target: Int) -> Int {
    pile(0, 0, target)
}
