fn sum(xs: List<Int>) -> Int {
    fold(xs, 0, |a, b| a + b)
}

fn slice(xs: List<Int>, from: Int, to: Int) -> List<Int> {
    drop(take(xs, to), from)
}

// The largest net move, up or down, over any period of daily changes.
// expect: O(n)
spec biggest_swing(changes: List<Int>) -> Int {
    let n = len(changes);
    maximum([abs(sum(slice(changes, i, j))) for i in 0..n for j in i + 1..=n], 0)
}
