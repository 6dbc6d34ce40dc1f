fn row_total(a: Int, columns: Int) -> Int {
    sum([a * b for b in 1..=columns])
}

// The sum of all entries in the rows from_row to to_row of a times table.
// expect: O(1)
spec table_total(from_row: Int, to_row: Int, columns: Int) -> Int {
    sum([row_total(a, columns) for a in from_row..=to_row])
}
