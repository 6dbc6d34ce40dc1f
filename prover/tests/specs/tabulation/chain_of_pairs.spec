fn chain(ps: List<(Int, Int)>, last: Option<Int>) -> Int {
    match ps {
        [] => 0,
        [(a, b), ..rest] => {
            let fits = match last { None => true, Some(end) => end < a };
            max(chain(rest, last), if fits { 1 + chain(rest, Some(b)) } else { 0 })
        }
    }
}
// expect: O(n^2)
spec longest_chain(ps: List<(Int, Int)>) -> Int { chain(ps, None) }
