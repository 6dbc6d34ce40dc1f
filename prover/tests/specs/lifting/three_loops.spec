// expect: O(n)
spec best(xs: List<Int>) -> Int { maximum([sum([nth(xs, k, 0) for k in i..=j]) for i in 0..len(xs) for j in i..len(xs)], 0) }
