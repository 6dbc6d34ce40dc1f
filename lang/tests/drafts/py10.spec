spec best_column(grid: List[List[Int]]) -> Int {
    if len(grid) == 0 {
        return 0
    }
    cols = [sum([row[c] for row in grid]) for c in 0..len(grid[0])]
    cols.index(max(cols))
}
