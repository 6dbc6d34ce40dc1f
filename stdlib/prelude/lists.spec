// Each element with its index before it.
fn enumerate<T>(xs: List<T>) -> List<(Int, T)> {
    enumerate_from(xs, 0)
}

fn count<T>(xs: List<T>, test: fn(T) -> Bool) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => (if test(x) { 1 } else { 0 }) + count(rest, test),
    }
}

fn repeat<T>(x: T, n: Int) -> List<T> {
    if n <= 0 { [] } else { [x, ..repeat(x, n - 1)] }
}

fn find<T>(xs: List<T>, test: fn(T) -> Bool) -> Option<T> {
    match xs {
        [] => None,
        [x, ..rest] => if test(x) { Some(x) } else { find(rest, test) },
    }
}

fn position<T>(xs: List<T>, test: fn(T) -> Bool) -> Option<Int> {
    position_from(xs, 0, test)
}

// The first of equals.
fn min_by<T, K>(xs: List<T>, key: fn(T) -> K) -> Option<T> {
    match xs {
        [] => None,
        [x, ..rest] => Some(least_by(rest, x, key(x), key)),
    }
}

// The first of equals.
fn max_by<T, K>(xs: List<T>, key: fn(T) -> K) -> Option<T> {
    match xs {
        [] => None,
        [x, ..rest] => Some(greatest_by(rest, x, key(x), key)),
    }
}

// The first occurrences, in order.
fn distinct<T>(xs: List<T>) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => [x, ..[y for y in distinct(rest) if y != x]],
    }
}

// A stable merge sort, which works out each key once.
fn sort_by<T, K>(xs: List<T>, key: fn(T) -> K) -> List<T> {
    [x for (_, x) in sort_keyed([(key(x), x) for x in xs])]
}

fn take_while<T>(xs: List<T>, test: fn(T) -> Bool) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if test(x) { [x, ..take_while(rest, test)] } else { [] },
    }
}

fn drop_while<T>(xs: List<T>, test: fn(T) -> Bool) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if test(x) { drop_while(rest, test) } else { xs },
    }
}

// The runs of n neighbours, from the left. There are none for n <= 0.
fn windows<T>(xs: List<T>, n: Int) -> List<List<T>> {
    match xs {
        [] => [],
        [_, ..rest] => {
            let window = take(xs, n);
            if n > 0 && len(window) == n { [window, ..windows(rest, n)] } else { [] }
        }
    }
}

// In the dictionary order of the places that the elements came from.
fn permutations<T>(xs: List<T>) -> List<List<T>> {
    arrangements(xs, len(xs))
}

fn remove_at<T>(xs: List<T>, i: Int) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if i == 0 { rest } else { [x, ..remove_at(rest, i - 1)] },
    }
}

fn unwrap_or<T>(option: Option<T>, default: T) -> T {
    match option {
        None => default,
        Some(x) => x,
    }
}

fn starts_with<T>(xs: List<T>, prefix: List<T>) -> Bool {
    match (prefix, xs) {
        ([], _) => true,
        ([p, ..prefix], [x, ..xs]) => p == x && starts_with(xs, prefix),
        _ => false,
    }
}
