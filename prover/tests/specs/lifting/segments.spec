// expect: O(n)
spec worst_run(xs: List<Int>) -> Int { minimum(map(segments(xs), sum), 0) }

// expect: O(n)
spec best_product(xs: List<Int>) -> Int { maximum([product(s) for s in segments(xs)], 1) }

// expect: O(n)
spec widest_swing(xs: List<Int>) -> Int { maximum([abs(sum(s)) for s in segments(xs)], 0) }

// expect: O(n)
spec thirds(xs: List<Int>) -> Int { len([s for s in segments(xs) if sum(s) % 3 == 0]) }

// expect: O(n)
spec all_runs(xs: List<Int>) -> Int { sum([sum(s) * len(s) for s in segments(xs)]) }

// expect: O(n)
spec reaches(xs: List<Int>, goal: Int) -> Bool { any([sum(s) >= goal for s in segments(xs)]) }

// expect: O(n)
spec best_of_two_or_more(xs: List<Int>) -> Int { maximum([sum(s) for s in segments(xs) if len(s) >= 2], -1000) }

// expect: O(n)
spec longest_below(xs: List<Int>, limit: Int) -> Int {
    maximum([len(s) for s in segments(xs) if all([x < limit for x in s])], 0)
}

fn heads(xs: List<Int>) -> List<List<Int>> {
    match xs { [] => [], [x, ..rest] => [[x], ..map(heads(rest), |p| [x, ..p])] }
}

fn slices(xs: List<Int>) -> List<List<Int>> {
    match xs { [] => [], [_, ..rest] => heads(xs) ++ slices(rest) }
}

fn total(xs: List<Int>) -> Int { fold(xs, 0, |a, x| a + x) }

// expect: O(n)
spec own_best_run(xs: List<Int>) -> Int { fold(slices(xs), 0, |best, s| max(best, total(s))) }

// expect: O(n)
spec nested_best_run(xs: List<Int>) -> Int { maximum([sum(p) for s in suffixes(xs) for p in prefixes(s)], 0) }

// expect: O(n)
spec best_of_bests(xs: List<Int>) -> Int {
    maximum([maximum([sum(p) for p in prefixes(s)], 0) for s in suffixes(xs)], 0)
}

// expect: O(n)
spec best_prefix(xs: List<Int>) -> Int { maximum([sum(p) for p in prefixes(xs)], 0) }

// expect: O(n)
spec best_suffix(xs: List<Int>) -> Int { maximum([sum(s) for s in suffixes(xs)], 0) }

// expect: O(n)
spec best_rows(rows: List<List<Int>>) -> List<Int> { [maximum([sum(s) for s in segments(row)], 0) for row in rows] }

// expect: O(n)
spec solvent_days(xs: List<Int>) -> Int { len([p for p in prefixes(xs) if sum(p) >= 0]) }
