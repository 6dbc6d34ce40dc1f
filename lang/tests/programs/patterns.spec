//> map([[], [1], [1, 2], [1, 2, 3], [0, 0]], shape) => [0, 1, 3, 1, -1]
//> map([-1, 0, 1, 97, 5], classify) => [10, 20, 30, 40, 5]
//> [guarded(xs, n) for xs in [[], [1], [5, 6]] for n in [0, 1]] => [1, 1, 2, 4, 3, 3]
//> [crossed(a, b, go) for (a, b, go) in [(0, 0, true), (1, 1, true), (1, 1, false), (0, 1, false), (1, 0, false)]] => [1, 2, 4, 3, 4]
//> (whole(1, 2), whole(0, 2)) => ((1, 2), (2, 0))
//> (answer("yes"), answer("no!"), answer("")) => (Some(true), Some(false), None)
//> swap(Wrap((1, true))) => Wrap((true, 1))
//> match 3 { 3 if false => 0, 3 => 1, _ => 2 } => 1
//> depth(Rose([Rose([]), Rose([Rose([])])])) => 3

type Wrap<T> = Wrap(T)

type Rose = Rose(List<Rose>)

fn shape(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [0, 0] => -1,
        [a, b] => a + b,
        [a, ..] => a,
    }
}

fn classify(n: Int) -> Int {
    match n {
        0 => { 20 }
        -1 => { 11 } - 1,
        1 => if n > 0 { 30 } else { 0 }
        'a' => 40,
        other => other,
    }
}

fn guarded(xs: List<Int>, n: Int) -> Int {
    match (xs, n) {
        ([], _) => 1,
        ([x], 0) if x > 0 => 2,
        ([x, ..rest], _) if x > 2 && rest != [] => 3,
        _ => 4,
    }
}

// The guard is reached knowing different things about `a`.
fn crossed(a: Int, b: Int, go: Bool) -> Int {
    match (a, b) {
        (0, 0) => 1,
        (_, 1) if go => 2,
        (0, _) => 3,
        _ => 4,
    }
}

fn whole(a: Int, b: Int) -> (Int, Int) {
    match (a, b) {
        (0, other) => (other, 0),
        pair => pair,
    }
}

fn answer(text: List<Int>) -> Option<Bool> {
    match text {
        "yes" => Some(true),
        ['n', 'o', ..] => Some(false),
        _ => None,
    }
}

fn swap<A, B>(wrapped: Wrap<(A, B)>) -> Wrap<(B, A)> {
    let Wrap((a, b)) = wrapped;
    let ((b, _), a): ((B, Int), A) = ((b, 0), a);
    Wrap((b, a))
}

fn depth(rose: Rose) -> Int {
    let Rose(children) = rose;
    1 + maximum(map(children, depth), 0)
}
