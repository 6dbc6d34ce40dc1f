spec has_duplicates(xs: List[Int]) -> Bool {
    # a set drops the repeats
    len(set(xs)) != len(xs)
}
