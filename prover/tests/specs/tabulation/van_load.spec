// The most revenue from (kg, litres, fee) parcels within a van's weight and volume limits.
// expect: O(n m k log k)
spec load(parcels: List<(Int, Int, Int)>, kg_left: Int, litres_left: Int) -> Int
    requires kg_left >= 0 && litres_left >= 0 && all([kg >= 0 && litres >= 0 for (kg, litres, _) in parcels])
{
    match parcels {
        [] => 0,
        [(kg, litres, fee), ..others] if kg <= kg_left && litres <= litres_left =>
            max(fee + load(others, kg_left - kg, litres_left - litres), load(others, kg_left, litres_left)),
        [_, ..others] => load(others, kg_left, litres_left),
    }
}
