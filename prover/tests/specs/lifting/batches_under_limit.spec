// How many non-empty runs of consecutive messages fit in one packet.
// expect: O(n)
spec batches(sizes: List<Int>, mtu: Int) -> Int requires all([size > 0 for size in sizes]) {
    len([batch for tail in suffixes(sizes) for batch in prefixes(tail) if batch != [] && sum(batch) <= mtu])
}
