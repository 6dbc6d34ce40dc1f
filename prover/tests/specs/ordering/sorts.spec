// Quadratic sorts, in several phrasings and in both directions.

fn place(sorted: List<Int>, x: Int) -> List<Int> {
    match sorted {
        [] => [x],
        [y, ..rest] => if x >= y { [x, y, ..rest] } else { [y, ..place(rest, x)] },
    }
}

// expect: O(n log n)
spec descending(xs: List<Int>) -> List<Int> {
    fold(xs, [], place)
}

// expect: O(n log n)
spec kth_largest(xs: List<Int>, k: Int) -> Int {
    nth(fold(xs, [], place), k, 0)
}

fn remove(xs: List<Int>, x: Int) -> List<Int> {
    match xs {
        [] => [],
        [y, ..rest] => if y == x { rest } else { [y, ..remove(rest, x)] },
    }
}

// expect: O(n log n)
spec selection_sort(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => {
            let least = minimum(rest, x);
            [least, ..selection_sort(remove(xs, least))]
        }
    }
}

fn pick(best: Int, xs: List<Int>) -> (Int, List<Int>) {
    match xs {
        [] => (best, []),
        [x, ..rest] => {
            let (least, others) = pick(min(best, x), rest);
            (least, [max(best, x), ..others])
        }
    }
}

// expect: O(n log n)
spec by_picking(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => {
            let (least, others) = pick(x, rest);
            [least, ..by_picking(others)]
        }
    }
}

// expect: O(n log n)
spec quicksort(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [pivot, ..rest] =>
            quicksort([x for x in rest if x < pivot]) ++ [pivot] ++ quicksort([x for x in rest if x >= pivot]),
    }
}

fn sweep(xs: List<Int>) -> List<Int> {
    match xs {
        [a, b, ..rest] => if a > b { [b, ..sweep([a, ..rest])] } else { [a, ..sweep([b, ..rest])] },
        _ => xs,
    }
}

// expect: O(n log n)
spec bubble_sort(xs: List<Int>) -> List<Int> {
    fold(xs, xs, |list, _| sweep(list))
}

fn raise(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => match raise(rest) {
            [y, ..others] if y < x => [y, x, ..others],
            raised => [x, ..raised],
        },
    }
}

// expect: O(n log n)
spec by_raising(xs: List<Int>) -> List<Int> {
    match raise(xs) {
        [] => [],
        [x, ..rest] => [x, ..by_raising(rest)],
    }
}
