
// A value at each of the places 0, 1, 2 and so on: the first, then the odd places and the even ones. Place i is
// log2(i + 1) forks deep.
type Array<T> = Filled(T) | Fork(T, Array<T>, Array<T>)

fn entry<T>(array: Array<T>, i: Int) -> T {
    match array {
        Filled(x) => x,
        Fork(x, odd, even) =>
            if i <= 0 { x } else if i % 2 == 1 { entry(odd, (i - 1) / 2) } else { entry(even, (i - 1) / 2) },
    }
}

fn with_entry<T>(array: Array<T>, i: Int, value: T) -> Array<T> {
    let (x, odd, even) = match array {
        Filled(x) => (x, array, array),
        Fork(x, odd, even) => (x, odd, even),
    };
    if i <= 0 {
        Fork(value, odd, even)
    } else if i % 2 == 1 {
        Fork(x, with_entry(odd, (i - 1) / 2, value), even)
    } else {
        Fork(x, odd, with_entry(even, (i - 1) / 2, value))
    }
}

// The first elements of xs at the places from..end, and the default everywhere else.
fn array_of<T>(xs: List<T>, from: Int, end: Int, default: T) -> Array<T> {
    match xs {
        [x, ..rest] if from < end => with_entry(array_of(rest, from + 1, end, default), from, x),
        _ => Filled(default),
    }
}
