const FRIENDS: Int = 3;

// How many runs of consecutive bills can be split evenly between three friends.
// expect: O(n)
spec even_splits(bills: List<Int>) -> Int {
    len([run for run in segments(bills) if len(run) > 0 && sum(run) % FRIENDS == 0])
}
