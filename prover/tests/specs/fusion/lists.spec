fn snoc(xs: List<Int>, y: Int) -> List<Int> {
    match xs { [] => [y], [x, ..rest] => [x, ..snoc(rest, y)] }
}

// expect: O(n)
spec flipped(xs: List<Int>) -> List<Int> {
    match xs { [] => [], [x, ..rest] => snoc(flipped(rest), x * 2) }
}

// expect: O(n)
spec evens_backwards(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] if x % 2 == 0 => evens_backwards(rest) ++ [x],
        [_, ..rest] => evens_backwards(rest),
    }
}

// expect: O(n)
spec count_up(n: Int) -> List<Int> {
    if n <= 0 { [] } else { count_up(n - 1) ++ [n * n] }
}

// expect: O(log n)
spec digits(n: Int) -> List<Int> requires n >= 0 {
    if n < 10 { [n] } else { digits(n / 10) ++ [n % 10] }
}

// expect: O(n)
spec doubled(xs: List<Int>) -> List<Int> {
    fold(xs, [], |acc, x| acc ++ [2 * x])
}

// expect: O(n)
spec joined(xss: List<List<Int>>) -> List<Int> {
    fold(xss, [], |acc, xs| acc ++ xs)
}

fn keep(xs: List<Int>, out: List<Int>, limit: Int) -> List<Int> {
    match xs {
        [] => out,
        [x, ..rest] => if x < limit { keep(rest, out ++ [x], limit) } else { keep(rest, out, limit) },
    }
}

// expect: O(n)
spec below(xs: List<Int>, limit: Int) -> List<Int> { keep(xs, [], limit) }

// expect: O(n)
spec partitioned(xs: List<Int>) -> (List<Int>, List<Int>) {
    fold(xs, ([], []), |(low, high), x| if x < 0 { (low ++ [x], high) } else { (low, high ++ [x]) })
}

// expect: O(n)
spec shares(xs: List<Int>) -> List<Int> { [100 * x / sum(xs) for x in xs] }

// expect: O(n)
spec squares_of_evens(xs: List<Int>) -> Int { sum(map(filter(xs, |x| x % 2 == 0), |x| x * x)) }

// expect: O(n)
spec mirrored(xs: List<Int>) -> List<Int> {
    match xs { [] => [], [x, ..rest] => [x] ++ mirrored(rest) ++ [x] }
}

type Stack = Empty | Push(Int, Stack)

fn stack_onto(top: Stack, bottom: Stack) -> Stack {
    match top { Empty => bottom, Push(x, rest) => Push(x, stack_onto(rest, bottom)) }
}

// expect: O(n)
spec upside_down(s: Stack) -> Stack {
    match s { Empty => Empty, Push(x, rest) => stack_onto(upside_down(rest), Push(x, Empty)) }
}
