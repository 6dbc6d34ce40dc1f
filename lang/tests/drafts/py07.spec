spec merge_intervals(intervals: List[(Int, Int)]) -> List[(Int, Int)] {
    merged = []
    for start, end in sorted(intervals) {
        if merged and start <= merged[-1][1] {
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        } else {
            merged.append((start, end))
        }
    }
    merged
}
