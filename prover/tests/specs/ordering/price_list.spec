fn price(table: List<(Int, Int)>, id: Int) -> Int {
    match table { [] => 0, [(k, v), ..rest] => if k == id { v } else { price(rest, id) } }
}
// expect: O(n log m + m log m)
spec bill(table: List<(Int, Int)>, basket: List<Int>) -> Int { sum([price(table, id) for id in basket]) }
