// expect: O(1)
spec triangle(n: Int) -> Int requires n >= 0 {
    if n == 0 { 0 } else { n + triangle(n - 1) }
}

fn fall(t: Int, height: Int, speed: Int, g: Int) -> Int {
    if t <= 0 { height } else { fall(t - 1, height + speed, speed - g, g) }
}

// expect: O(1)
spec thrown(t: Int, speed: Int, g: Int) -> Int {
    fall(t, 0, speed, g)
}

fn odd_from(i: Int, n: Int, total: Int) -> Int {
    if i > n { total } else { odd_from(i + 2, n, total + i * i) }
}

// expect: O(1)
spec odd_squares(n: Int) -> Int {
    odd_from(1, n, 0)
}

// expect: O(1)
spec moments(n: Int) -> (Int, Int) {
    fold(0..n, (0, 0), |(s, q), i| (s + i, q + s + i * i))
}

fn layer(n: Int) -> Int {
    if n <= 0 { 0 } else { layer(n - 1) + n }
}

// expect: O(1)
spec pyramid(n: Int) -> Int {
    if n <= 0 { 0 } else { pyramid(n - 1) + layer(n) }
}

// expect: O(1)
spec difference(n: Int) -> Int {
    let total = sum(1..=n);
    total * total - sum(map(1..=n, |x| x * x))
}

fn by_steps(i: Int, end: Int, step: Int) -> Int requires step > 0 {
    if i >= end { 0 } else { i + by_steps(i + step, end, step) }
}

// expect: O(1)
spec progression(from: Int, end: Int, step: Int) -> Int requires step > 0 {
    by_steps(from, end, step)
}

// expect: O(n)
spec handshakes(rooms: List<Int>) -> Int {
    sum([len([(a, b) for a in 0..people for b in 0..a]) for people in rooms])
}
