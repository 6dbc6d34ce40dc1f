fn remove(xs: List<Int>, x: Int) -> List<Int> {
    match xs { [] => [], [y, ..rest] => if x == y { rest } else { [y, ..remove(rest, x)] } }
}
// expect: O(n log n)
spec waiting(jobs: List<Int>) -> Int {
    match jobs {
        [] => 0,
        [j, ..rest] => { let m = minimum(rest, j); m * len(rest) + waiting(remove(jobs, m)) }
    }
}
