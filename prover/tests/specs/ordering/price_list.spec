fn price(table: List<(Int, Int)>, id: Int) -> Int {
    match table { [] => 0, [(k, v), ..rest] => if k == id { v } else { price(rest, id) } }
}
// expect: O(m log n + n log n)
spec bill(table: List<(Int, Int)>, basket: List<Int>) -> Int { sum([price(table, id) for id in basket]) }
