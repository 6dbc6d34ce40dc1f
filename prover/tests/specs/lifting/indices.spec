// expect: O(n)
spec balance_points(xs: List<Int>) -> Int {
    len([i for i in 0..=len(xs) if sum(take(xs, i)) == sum(drop(xs, i))])
}

// expect: O(n)
spec profit(xs: List<Int>) -> Int {
    maximum([nth(xs, j, 0) - nth(xs, i, 0) for i in 0..len(xs) for j in i + 1..len(xs)], 0)
}

// expect: O(n)
spec new_highs(xs: List<Int>) -> Int {
    len([i for i in 0..len(xs) if nth(xs, i, 0) > maximum(take(xs, i), 0)])
}

// expect: O(n)
spec jumps(xs: List<Int>) -> List<Int> { [nth(xs, i, 0) - nth(xs, i - 1, 0) for i in 1..len(xs)] }

// expect: O(n)
spec totals(xs: List<Int>) -> List<Int> { [sum(take(xs, i + 1)) for i in 0..len(xs)] }
