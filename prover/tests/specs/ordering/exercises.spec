// Exercises from a first course in programming.

type Runner = Runner(Int, Int)

fn time(runner: Runner) -> Int {
    match runner {
        Runner(_, seconds) => seconds,
    }
}

fn enter(runner: Runner, board: List<Runner>) -> List<Runner> {
    match board {
        [] => [runner],
        [other, ..rest] => if time(runner) <= time(other) { [runner, other, ..rest] } else { [other, ..enter(runner, rest)] },
    }
}

// expect: O(n log n)
spec leaderboard(runners: List<Runner>) -> List<Runner> {
    match runners {
        [] => [],
        [runner, ..rest] => enter(runner, leaderboard(rest)),
    }
}

fn count(xs: List<Int>, wanted: Int) -> Int {
    fold(xs, 0, |n, x| if x == wanted { n + 1 } else { n })
}

// expect: O(n log n)
spec sum_of_unique(xs: List<Int>) -> Int {
    sum(filter(xs, |x| count(xs, x) == 1))
}

// expect: O(n log n)
spec sort(xs: List<Int>) -> List<Int> {
    if len(xs) <= 1 {
        xs
    } else {
        let pivot = first(xs, 0);
        sort(filter(xs, |x| x > pivot)) ++ filter(xs, |x| x == pivot) ++ sort(filter(xs, |x| x < pivot))
    }
}

// expect: O(n log m + m log m)
spec shared(xs: List<Int>, ys: List<Int>) -> List<Int> {
    [x for x in xs if contains(ys, x)]
}

fn keep_last(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => {
            let others = keep_last(rest);
            if contains(others, x) { others } else { [x, ..others] }
        }
    }
}

// expect: O(n log n)
spec kinds(xs: List<Int>) -> Int {
    len(keep_last(xs))
}
