// What the prelude and the operators are built from.

// xs ++ ys
fn append<T>(xs: List<T>, ys: List<T>) -> List<T> {
    match xs {
        [] => ys,
        [x, ..rest] => [x, ..append(rest, ys)],
    }
}

// from..end
fn range(from: Int, end: Int) -> List<Int> {
    if from < end { [from, ..range(from + 1, end)] } else { [] }
}

// -1, 0 or 1, as a is before b, equal to it or after it. The compiler writes the code for each type.
fn compare<T>(a: T, b: T) -> Int;

// What an index out of range gives. Likewise.
fn simplest<T>() -> T;

// xs[i] = y
fn with_nth<T>(xs: List<T>, i: Int, y: T) -> List<T> {
    match xs {
        [] => [],
        [x, ..rest] => if i == 0 { [y, ..rest] } else { [x, ..with_nth(rest, i - 1, y)] },
    }
}

fn has_index<T>(xs: List<T>, i: Int) -> Bool {
    0 <= i && i < len(xs)
}

fn reverse_onto<T>(xs: List<T>, acc: List<T>) -> List<T> {
    match xs {
        [] => acc,
        [x, ..rest] => reverse_onto(rest, [x, ..acc]),
    }
}

// `seen` followed by each non-empty prefix of xs, shortest first.
fn extensions<T>(seen: List<T>, xs: List<T>) -> List<List<T>> {
    match xs {
        [] => [],
        [x, ..rest] => {
            let longer = seen ++ [x];
            [longer, ..extensions(longer, rest)]
        }
    }
}

fn non_empty_segments<T>(xs: List<T>) -> List<List<T>> {
    match xs {
        [] => [],
        [x, ..rest] => [[x, ..p] for p in prefixes(rest)] ++ non_empty_segments(rest),
    }
}

// The elements at even places, and those at odd places.
fn deal<T>(xs: List<T>) -> (List<T>, List<T>) {
    match xs {
        [] => ([], []),
        [x, ..rest] => {
            let (even, odd) = deal(rest);
            ([x, ..odd], even)
        }
    }
}

fn merge<T>(xs: List<T>, ys: List<T>) -> List<T> {
    match (xs, ys) {
        ([], _) => ys,
        (_, []) => xs,
        ([x, ..xr], [y, ..yr]) => if x <= y { [x, ..merge(xr, ys)] } else { [y, ..merge(xs, yr)] },
    }
}

// A list in pieces, which are joined in one step each.
type Rope<T> = Piece(List<T>) | Joined(Rope<T>, Rope<T>)

fn unrolled<T>(rope: Rope<T>) -> List<T> {
    match rope {
        Piece(piece) => piece,
        Joined(front, back) => unrolled(front) ++ unrolled(back),
    }
}

// Each way to cut a list in two, the shortest front first.
fn splits<T>(xs: List<T>) -> List<(List<T>, List<T>)> {
    match xs {
        [] => [([], [])],
        [x, ..rest] => [([], xs), ..with_front(x, splits(rest))],
    }
}

fn with_front<T>(x: T, cuts: List<(List<T>, List<T>)>) -> List<(List<T>, List<T>)> {
    match cuts {
        [] => [],
        [(front, back), ..rest] => [([x, ..front], back), ..with_front(x, rest)],
    }
}

// The splits of `seen ++ xs` from the end of `seen` on.
fn splits_after<T>(seen: List<T>, xs: List<T>) -> List<(List<T>, List<T>)> {
    match xs {
        [] => [(seen, [])],
        [x, ..rest] => [(seen, xs), ..splits_after(seen ++ [x], rest)],
    }
}

// What the prover says of the numbers in a list.
fn all_at_least(xs: List<Int>, floor: Int) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => floor <= x && all_at_least(rest, floor),
    }
}

fn all_at_most(xs: List<Int>, ceiling: Int) -> Bool {
    match xs {
        [] => true,
        [x, ..rest] => x <= ceiling && all_at_most(rest, ceiling),
    }
}
