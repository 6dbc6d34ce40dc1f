// expect: O(n)
spec leaders(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => if x > maximum(rest, 0) { [x, ..leaders(rest)] } else { leaders(rest) },
    }
}

// expect: O(n)
spec number(digits: List<Int>) -> Int {
    match digits { [] => 0, [d, ..rest] => d * 10 ** len(rest) + number(rest) }
}

// expect: O(n)
spec above_average(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => above_average(rest) + if x * len(rest) > sum(rest) { 1 } else { 0 },
    }
}

// expect: O(n)
spec loot(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x] => max(x, 0),
        [x, y, ..rest] => max(loot([y, ..rest]), x + loot(rest)),
    }
}

// expect: O(n)
spec loot_by_drop(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => max(loot_by_drop(rest), x + loot_by_drop(drop(rest, 1))) }
}

// expect: O(n)
spec largest(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => if x > largest(rest) { x } else { largest(rest) } }
}

fn alternating(xs: List<Int>, may_take: Bool) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => if may_take { max(x + alternating(rest, false), alternating(rest, true)) } else { alternating(rest, true) },
    }
}

// expect: O(n)
spec best_choice(xs: List<Int>) -> Int { alternating(xs, true) }

fn rising(xs: List<Int>) -> Int {
    match xs { [x, y, ..rest] if x < y => 1 + rising([y, ..rest]), [] => 0, _ => 1 }
}

// expect: O(n)
spec longest_rise(xs: List<Int>) -> Int {
    match xs { [] => 0, [_, ..rest] => max(rising(xs), longest_rise(rest)) }
}

// expect: O(n)
spec waiting(xs: List<Int>) -> Int requires all([x >= 0 for x in xs]) {
    match xs { [] => 0, [x, ..rest] => x * len([y for y in rest if y > 0]) + waiting(rest) }
}

// expect: O(n)
spec ends_above(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => ends_above(rest) + if x > last(rest, x) { 1 } else { 0 } }
}

// expect: O(n)
spec dominant(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => dominant(rest) + if all([x > y for y in rest]) { 1 } else { 0 } }
}

// expect: O(n)
spec total_from_left(xs: List<Int>) -> Bool {
    match xs { [] => true, [x, ..rest] => x >= fold(rest, 0, |a, y| a + y) && total_from_left(rest) }
}

// expect: O(n)
spec graded(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..rest] => {
            let a = sum(rest);
            let a = if a % 2 == 0 { a + x } else { a - 1 };
            let a = if a % 3 == 0 { a + x } else { a - 2 };
            let a = if a % 5 == 0 { a + x } else { a - 3 };
            let a = if a > 4 { a + x } else { a - 4 };
            let a = if a > 5 { a + x } else { a - 5 };
            let a = if a > 6 { a + x } else { a - 6 };
            let a = if a > 7 { a + x } else { a - 7 };
            let a = if a > 8 { a + x } else { a - 8 };
            let a = if a > 9 { a + x } else { a - 9 };
            let a = if a > 10 { a + x } else { a - 10 };
            let a = if a > 11 { a + x } else { a - 11 };
            let a = if a > 12 { a + x } else { a - 12 };
            let a = if a > 13 { a + x } else { a - 13 };
            let a = if a > 14 { a + x } else { a - 14 };
            let a = if a > 15 { a + x } else { a - 15 };
            let a = if a > 16 { a + x } else { a - 16 };
            let a = if a > 17 { a + x } else { a - 17 };
            let a = if a > 18 { a + x } else { a - 18 };
            let a = if a > 19 { a + x } else { a - 19 };
            let a = if a > 20 { a + x } else { a - 20 };
            a + graded(rest)
        }
    }
}
