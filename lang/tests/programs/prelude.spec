//> (min(1, 2), max(1, 2), abs(-3), gcd(-12, 18), gcd(0, 0)) => (1, 2, 3, 6, 0)
//> (pow(3, 4), pow(3, -1), log2(1023), log2(1024), log2(-5)) => (81, 1, 9, 10, 0)
//> (fst((1, true)), snd((1, true))) => (1, true)
//> (len(XS), sum(XS), product(XS), all([]), any([])) => (3, 6, 6, true, false)
//> (maximum(XS, 0), maximum(XS, 9), minimum(XS, 9)) => (3, 9, 1)
//> (first(XS, 0), last(XS, 0), nth(XS, 1, 0), nth(XS, -1, 0), nth(XS, 3, 0)) => (3, 2, 1, 0, 0)
//> (take(XS, 2), take(XS, -1), drop(XS, 2), drop(XS, 9)) => ([3, 1], [], [2], [])
//> (reverse(XS), concat([XS, [], [4]]), zip(XS, [true]), contains(XS, 2)) => ([2, 1, 3], [3, 1, 2, 4], [(3, true)], true)
//> (map(XS, |x| -x), filter(XS, |x| x > 1), fold(XS, 0, |n, x| 10 * n + x)) => ([-3, -1, -2], [3, 2], 312)
//> (prefixes([1, 2]), suffixes([1, 2])) => ([[], [1], [1, 2]], [[1, 2], [2], []])
//> (segments([1, 2]), subsequences([1, 2])) => ([[], [1], [1, 2], [2]], [[], [2], [1], [1, 2]])
//> pairs(XS) => [(3, 1), (3, 2), (1, 2)]
//> (is_sorted(XS), is_sorted([1, 1, 2]), sort(XS ++ XS)) => (false, true, [1, 1, 2, 2, 3, 3])

const XS: List<Int> = [3, 1, 2];
