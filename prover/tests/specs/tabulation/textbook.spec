const MODULUS: Int = 1_000_000_007;

// The ways to split n things into k groups, none of them empty.
// expect: O(n m)
spec stirling(n: Int, k: Int) -> Int requires n >= 0 && k >= 0 {
    match (n, k) {
        (0, 0) => 1,
        (0, _) => 0,
        (_, 0) => 0,
        _ => (k * stirling(n - 1, k) + stirling(n - 1, k - 1)) % MODULUS,
    }
}

// Whether zs is a shuffle of xs and ys.
// expect: O(n m k)
spec interleaves(xs: List<Int>, ys: List<Int>, zs: List<Int>) -> Bool {
    match zs {
        [] => xs == [] && ys == [],
        [z, ..zr] => {
            let from_left = match xs {
                [x, ..xr] if x == z => interleaves(xr, ys, zr),
                _ => false,
            };
            from_left
                || match ys {
                    [y, ..yr] if y == z => interleaves(xs, yr, zr),
                    _ => false,
                }
        }
    }
}

fn descend(rows: List<List<Int>>, column: Int) -> Int {
    match rows {
        [] => 0,
        [row, ..lower] => nth(row, column, 0) + max(descend(lower, column), descend(lower, column + 1)),
    }
}

// The richest path from the top of a triangle of numbers to its base.
// expect: O(n^2 log n)
spec triangle_path(rows: List<List<Int>>) -> Int {
    descend(rows, 0)
}

// Whether the text is a run of words from the dictionary.
// expect: O(n m k + n m log m)
spec segmentable(words: List<List<Int>>, text: List<Int>) -> Bool {
    text == []
        || any([segmentable(words, drop(text, len(w))) for w in words if len(w) > 0 && take(text, len(w)) == w])
}

fn lead(coins: List<Int>, left: Int, right: Int) -> Int {
    if left > right {
        0
    } else {
        let take_left = nth(coins, left, 0) - lead(coins, left + 1, right);
        let take_right = nth(coins, right, 0) - lead(coins, left, right - 1);
        if take_left > take_right { take_left } else { take_right }
    }
}

// By how much the first player wins, when two take coins from either end of a row.
// expect: O(n^2 log n)
spec coin_game(coins: List<Int>) -> Int {
    lead(coins, 0, len(coins) - 1)
}
