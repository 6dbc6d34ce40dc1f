fn position(row: Int, col: Int) -> Int {
    let diagonal = row + col - 1;
    diagonal * (diagonal - 1) / 2 + col
}

fn code_at(index: Int) -> Int {
    if index <= 1 { 20151125 } else { code_at(index - 1) * 252533 % 33554393 }
}

// The code at a row and column of a sheet that a multiplicative generator fills diagonal by diagonal.
// expect: O(log n)
spec manual_code(row: Int, col: Int) -> Int requires row >= 1 && col >= 1 {
    code_at(position(row, col))
}
