//> (fibonacci(10), highest(27), primes(20)) => (55, 9232, [2, 3, 5, 7, 11, 13, 17, 19])
//> (two_sum([2, 7, 11, 15], 18), two_sum([1], 2)) => (Some((1, 2)), None)
//> (search([1, 3, 5], 5), search([1, 3, 5], 4), negated(3), after_a_loop(2), next_square(10)) => (2, -1, -3, [3], 16)
//> (totals([(1, 2), (2, 3), (1, 4)]), present([Some(1), None, Some(2)])) => ([(1, 6), (2, 3)], 3)
//> copies() => ([[0, 0], [0, 0]], [[0, 5], [0, 0]])
//> map([1, 2], |x| { for i in 0..9 { if i > x { return i; } } 0 }) => [2, 3]
//> 1 + { let mut s = 0; for x in 1..=3 { s += x } s } => 7
//> { let mut x = 7; x *= 3; x -= 1; x /= 2; x %= 4; let mut xs = [x]; xs ++= xs; xs } => [2, 2]
//> { let mut x = 1; x += { x = 10; 2 }; x } => 12
//> { let mut n = 3; let mut turns = 0; for _ in 0..n { n += 1; turns += 1; } (n, turns) } => (6, 3)
//> [(x, y) for x in 1..4 let y = x * x if y > 1 let (a, _) = (y, 0) for _ in 0..a / 4] => [(2, 4), (3, 9), (3, 9)]
//> (applied([1, 2], |x| x * 10), applied([true], |b| !b)) => ([10, 20], [false])

fn fibonacci(n: Int) -> Int {
    let (mut a, mut b) = (0, 1);
    for _ in 0..n {
        (a, b) = (b, a + b);
    }
    a
}

fn highest(start: Int) -> Int {
    let mut (n, top) = (start, start);
    while (n > 1) {
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
        top = max(top, n);
    }
    return top;
}

fn primes(limit: Int) -> List<Int> {
    let mut crossed = repeat(false, limit + 1);
    let mut found = [];
    for p in 2..=limit {
        if crossed[p] { continue }
        found ++= [p];
        let mut multiple = p * p;
        while true {
            if multiple > limit { break; }
            crossed[multiple] = true;
            multiple += p;
        }
    }
    found
}

fn two_sum(xs: List<Int>, target: Int) -> Option<(Int, Int)> {
    for (j, y) in enumerate(xs) {
        for (i, x) in enumerate(xs[..j]) {
            if x + y == target { return Some((i, j)); }
        }
    }
    None
}

fn search(xs: List<Int>, wanted: Int) -> Int {
    let mut low = 0;
    let mut high = len(xs);
    while low < high {
        let middle = (low + high) / 2;
        match xs[middle] {
            x if x < wanted => low = middle + 1,
            x if x > wanted => high = middle,
            _ => return middle,
        }
    }
    -1
}

fn negated(n: Int) -> Int {
    let mut m = 0;
    if n > 0 { m = n } else { return -1 }
    -m
}

fn after_a_loop(n: Int) -> List<Int> {
    let mut m = n;
    if m > 0 { m += 1; }
    [m]
}

fn next_square(n: Int) -> Int {
    let mut root = 0;
    while true {
        if root * root > n { return root * root; }
        root += 1;
    }
}

// The type of `found` is known only after its parts are selected.
fn totals(sales: List<(Int, Int)>) -> List<(Int, Int)> {
    let mut found = [];
    for sale in sales {
        match position(found, |total| total.0 == sale.0) {
            Some(i) => { found[i].1 += sale.1; }
            None => { found = found ++ [sale]; }
        }
    }
    found
}

fn present(options: List<Option<Int>>) -> Int {
    let mut total = 0;
    for option in options {
        total += match option {
            Some(n) => n,
            None => continue,
        };
    }
    total
}

fn copies() -> (List<List<Int>>, List<List<Int>>) {
    let mut grid = repeat(repeat(0, 2), 2);
    let before = grid;
    grid[0][1] = 5;
    grid[2][0] = 6;
    grid[1][0 - 1] = 7;
    (before, grid)
}

fn applied<T>(xs: List<T>, f: fn(T) -> T) -> List<T> {
    let mut changed = xs;
    for i in 0..len(xs) {
        changed[i] = f(changed[i]);
    }
    changed
}
