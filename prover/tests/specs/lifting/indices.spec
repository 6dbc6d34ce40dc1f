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

// expect: O(n)
spec two_indices(xs: List<Int>) -> Int {
    maximum([sum(take(drop(xs, i), j - i)) for i in 0..len(xs) for j in i..=len(xs)], 0)
}

// expect: O(n)
spec by_length(xs: List<Int>) -> Int {
    maximum([sum(take(drop(xs, i), k)) for i in 0..=len(xs) for k in 0..=len(xs) - i], 0)
}

// expect: O(n)
spec index_pairs(xs: List<Int>) -> Int {
    maximum([nth(xs, j, 0) - nth(xs, i, 0) for i in 0..len(xs) for j in i + 1..len(xs)], 0)
}

// expect: O(n)
spec index_pairs_back(xs: List<Int>) -> Int {
    maximum([nth(xs, j, 0) - nth(xs, i, 0) for j in 0..len(xs) for i in 0..j], 0)
}

// expect: O(n)
spec index_pairs_filter(xs: List<Int>) -> Int {
    sum([nth(xs, j, 0) * nth(xs, i, 0) for i in 0..len(xs) for j in 0..len(xs) if i < j])
}

// expect: O(n)
spec sightseeing(xs: List<Int>) -> Int {
    maximum([nth(xs, i, 0) + nth(xs, j, 0) + i - j for i in 0..len(xs) for j in i + 1..len(xs)], 0)
}

// expect: O(n)
spec best_split(xs: List<Int>) -> Int {
    minimum([abs(sum(take(xs, i)) - sum(drop(xs, i))) for i in 0..=len(xs)], 1000)
}

// expect: O(n)
spec two_trades(xs: List<Int>) -> Int {
    maximum([maximum([b - a for (a, b) in pairs(take(xs, i))], 0) + maximum([b - a for (a, b) in pairs(drop(xs, i))], 0) for i in 0..=len(xs)], 0)
}

// expect: O(n)
spec rain(xs: List<Int>) -> Int {
    sum([max(0, min(maximum(take(xs, i), 0), maximum(drop(xs, i + 1), 0)) - nth(xs, i, 0)) for i in 0..len(xs)])
}

// expect: O(n)
spec drop_take(xs: List<Int>) -> Int {
    maximum([sum(drop(take(xs, j), i)) for j in 0..=len(xs) for i in 0..=j], 0)
}
