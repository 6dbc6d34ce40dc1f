// The length of a longest subsequence common to three versions of a file.
// expect: O(n m k)
spec shared(base: List<Int>, ours: List<Int>, theirs: List<Int>) -> Int {
    match (base, ours, theirs) {
        ([b, ..bs], [o, ..os], [t, ..ts]) =>
            if b == o && o == t {
                shared(bs, os, ts) + 1
            } else {
                max(shared(bs, ours, theirs), max(shared(base, os, theirs), shared(base, ours, ts)))
            },
        _ => 0,
    }
}
