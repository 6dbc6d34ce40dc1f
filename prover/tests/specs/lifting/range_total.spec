fn total(xs: List<Int>, i: Int, j: Int) -> Int { if i > j { 0 } else { nth(xs, i, 0) + total(xs, i + 1, j) } }
// expect: O(n)
spec best(xs: List<Int>) -> Int { maximum([total(xs, i, j) for i in 0..len(xs) for j in i..len(xs)], 0) }
