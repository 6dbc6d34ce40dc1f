//> scaled([1, 2], 10, 3) => [13, 23]
//> twice(5, |x| x * x) => 625
//> chained([1, 2], 7) => [22, 36]
//> map([1, 2], Some) => [Some(1), Some(2)]
//> fold([(1, 2), (3, 4)], 0, |total, (a, b)| total + a * b) => 14
//> lazily(|| 4) => 4
//> countdown(3, |x| x) => 1
//> [(i, j) for i in 0..4 if i % 2 == 1 for j in 0..=i if j != 1 if j < 3] => [(1, 0), (3, 0), (3, 2)]
//> [[x * y for y in 1..3] for x in [1, 10]] => [[1, 2], [10, 20]]
//> [x for x in 0..3 if false] => []
//> (sum([1, 2]), prelude::sum([1, 2]), total_length([1, 2], [3])) => (0, 3, 3)
//> prelude::deal([1, 2, 3]) => ([1, 3], [2])
//> (None, prelude::None == prelude::Some(1), [prelude::None]) => (None, false, [prelude::None])
//> len([]) => 0

type Option = None

fn sum(xs: List<Int>) -> Int {
    0
}

fn scaled(xs: List<Int>, factor: Int, offset: Int) -> List<Int> {
    map(xs, |x| x * factor + offset)
}

fn twice<T>(x: T, f: fn(T) -> T) -> T {
    f(f(x))
}

// Functions that capture functions that capture values.
fn compose_all(f: fn(Int) -> Int, xs: List<Int>, g: fn(Int) -> Int, k: Int) -> List<Int> {
    [twice(f(x), |y| g(y) + k) for x in xs]
}

fn chained(xs: List<Int>, n: Int) -> List<Int> {
    let m = n * 2;
    compose_all(|x| x * m, xs, |y| y + n, -3)
}

fn lazily(thunk: fn() -> Int) -> Int {
    thunk()
}

// The lambda does not use `f`, so the recursion needs only one more version.
fn countdown(n: Int, f: fn(Int) -> Int) -> Int {
    if n == 0 { f(0) } else { countdown(n - 1, |x| x + n) }
}

fn total_length(xs: List<Int>, ys: List<Int>) -> Int {
    let len = len(xs);
    len + len(ys)
}

// `ensures` is a keyword only where a clause can stand.
//> ensures(3) => 4
//> 5 > ensures(1) => true
//> just(2) => [2]
fn ensures(ensures: Int) -> Int requires 9 > ensures {
    match ensures {
        0 => { 1 }
        ensures => ensures + 1,
    }
}

fn just(ensures: Int) -> List<Int> ensures result == [ensures];
