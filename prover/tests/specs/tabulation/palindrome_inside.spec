fn lps(s: List<Int>, i: Int, j: Int) -> Int decreases j - i + 1 {
    if i > j {
        0
    } else if i == j {
        1
    } else if nth(s, i, 0) == nth(s, j, 0) {
        2 + lps(s, i + 1, j - 1)
    } else {
        max(lps(s, i + 1, j), lps(s, i, j - 1))
    }
}

// The length of the longest palindromic subsequence.
// expect: O(n^2 log n)
spec longest_palindrome(s: List<Int>) -> Int {
    lps(s, 0, len(s) - 1)
}
