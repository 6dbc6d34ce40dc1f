fn rotate<T>(xs: List<T>, n: Int) -> List<T> { match xs { [x, ..rest] if n > 0 => rotate(rest ++ [x], n - 1), _ => xs } }

lemma rotation_splits<T>(xs: List<T>, ys: List<T>, n: Int) requires n <= len(xs) {
    rotate(xs ++ ys, n) == drop(xs, n) ++ ys ++ take(xs, n)
}

// This needs the lemma above, for integers.
lemma marker_moves(xs: List<Int>, n: Int) requires n <= len(xs) {
    rotate(xs ++ [0], n) == drop(xs, n) ++ [0, ..take(xs, n)]
}
