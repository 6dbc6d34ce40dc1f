spec live_neighbours(grid: Vec<Vec<Bool>>, r: Int, c: Int) -> Int {
    let mut n = 0;
    for dr in -1..=1 {
        for dc in -1..=1 {
            if dr == 0 && dc == 0 { continue; }
            let (y, x) = (r + dr, c + dc);
            if y >= 0 && y < grid.len() && x >= 0 && x < grid[y].len() && grid[y][x] {
                n += 1;
            }
        }
    }
    n
}
