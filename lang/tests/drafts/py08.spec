spec running_max(xs: List[Int]) -> List[Int] {
    [max(xs[:i+1]) for i in range(len(xs))]
}
