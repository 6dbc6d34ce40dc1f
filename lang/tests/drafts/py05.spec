spec digit_sum(n: Int) -> Int {
    sum([int(d) for d in str(abs(n))])
}
