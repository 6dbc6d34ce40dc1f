// expect: O(n log n)
spec by_age(ps: List<(Int, Int)>) -> List<(Int, Int)> {
    match ps {
        [] => [],
        [p, ..rest] => by_age([q for q in rest if snd(q) < snd(p)]) ++ [p] ++ by_age([q for q in rest if snd(q) >= snd(p)]),
    }
}
