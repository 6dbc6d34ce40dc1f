// expect: O(n log n)
spec whole_minutes(ts: List<Int>) -> Int { len([1 for (a, b) in pairs(ts) if (a + b) % 60 == 0]) }
