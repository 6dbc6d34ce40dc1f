type Board = End(Int) | Fork(Board, Int, Board)

fn drops(b: Board) -> List<List<Int>> {
    match b {
        End(factor) => [[factor]],
        Fork(left, factor, right) => map(drops(left) ++ drops(right), |path| [factor] ++ path),
    }
}

// The best product of the multipliers, some negative, that a ball meets from top to bottom, or 0.
// expect: O(n)
spec jackpot(b: Board) -> Int {
    maximum([product(path) for path in drops(b)], 0)
}
